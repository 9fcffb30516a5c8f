package dev.medallion.operator.pod;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.medallion.api.json.ApiJson;
import dev.medallion.operator.Fixtures;
import dev.medallion.operator.resource.Run;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PodRenderingTest {
    private static final Run RUN = Fixtures.run("shop");

    private static Pod driver(String fields) {
        return DriverPod.render(RUN, Fixtures.spec(fields), Fixtures.attempt(1), Fixtures.DEFAULTS);
    }

    @Test
    void eachRoleHasItsOwnTemplate() {
        String fields = """
                driver: {podTemplate: {spec: {nodeSelector: {pool: steady}, schedulerName: gang,
                  containers: [{name: proxy, image: proxy}, {name: spark, imagePullPolicy: Always}]}}},
                executors: {podTemplate: {spec: {tolerations: [{key: spot, operator: Exists}]}}}""";
        PodSpec driver = driver(fields).getSpec();
        PodSpec executor = ExecutorPod.template(RUN, Fixtures.request(fields), Fixtures.DEFAULTS)
                .getSpec();

        assertThat(driver.getNodeSelector()).containsEntry("pool", "steady");
        assertThat(driver.getSchedulerName()).isEqualTo("gang");
        assertThat(driver.getTolerations()).isEmpty();
        assertThat(driver.getImagePullSecrets()).extracting("name").containsExactly("registry");
        assertThat(driver.getContainers())
                .extracting("name", "image", "imagePullPolicy", "securityContext.readOnlyRootFilesystem")
                .containsExactly(tuple("spark", "runtime:1", "Always", true), tuple("proxy", "proxy", null, true));
        assertThat(executor.getNodeSelector()).isEmpty();
        assertThat(executor.getTolerations()).extracting("key").containsExactly("spot");
    }

    @Test
    void executorsSpreadOverNodesUnlessTheTemplatePlacesThem() {
        Function<String, List<TopologySpreadConstraint>> spread =
                fields -> ExecutorPod.template(RUN, Fixtures.request(fields), Fixtures.DEFAULTS)
                        .getSpec()
                        .getTopologySpreadConstraints();

        assertThat(spread.apply(""))
                .extracting("topologyKey", "whenUnsatisfiable", "maxSkew")
                .containsExactly(tuple("kubernetes.io/hostname", "ScheduleAnyway", 4));
        assertThat(spread.apply("executors: {podTemplate: {spec: {affinity: {podAffinity: {}}}}}"))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            driver: {}                                    | 2432Mi | 1
            driver: {cores: 4, cpuRequest: 250m}          | 2432Mi | 250m
            sparkConf: {spark.driver.memoryOverhead: 1g}  | 3072Mi | 1
            """)
    void sizesTheDriver(String fields, String memory, String cpu) {
        ResourceRequirements resources =
                driver(fields).getSpec().getContainers().get(0).getResources();

        assertThat(resources.getRequests()).isEqualTo(Map.of("memory", new Quantity(memory), "cpu", new Quantity(cpu)));
        assertThat(resources.getLimits()).isEqualTo(Map.of("memory", new Quantity(memory)));
    }

    @Test
    void kubernetesCannotExpandVariablesInUserText() {
        Pod pod = driver("parameters: {a: '$(SECRET)'}, sparkConf: {spark.driver.extraJavaOptions: '-Da=$(SECRET)'}");

        assertThat(ApiJson.write(pod)).doesNotContain("SECRET");
    }

    @Test
    void executorsOfALakeOnAHostPathGoToTheDriversNode() {
        String mount = "lake: {path: lake}, volumeMounts: [{name: v, mountPath: /pipeline}], volumes: [{name: v, %s}]";
        Function<String, PodSpec> executor =
                source -> ExecutorPod.template(RUN, Fixtures.request(mount.formatted(source)), Fixtures.DEFAULTS)
                        .getSpec();

        assertThat(executor.apply("hostPath: {path: /data}")
                        .getAffinity()
                        .getPodAffinity()
                        .getRequiredDuringSchedulingIgnoredDuringExecution())
                .extracting("topologyKey", "labelSelector.matchLabels")
                .containsExactly(tuple(
                        "kubernetes.io/hostname", Map.of("medallion.dev/run-uid", "uid-shop", "spark-role", "driver")));
        assertThat(executor.apply("persistentVolumeClaim: {claimName: c}").getAffinity())
                .isNull();
    }

    @Test
    void aHelperThatAsksForRootOrPrivilegeGetsNoDefaultThatContradictsIt() {
        PodSpec pod = driver("""
        driver: {podTemplate: {spec: {initContainers: [
          {name: chown, image: i, securityContext: {runAsUser: 0}},
          {name: sysctl, image: i, securityContext: {privileged: true}},
          {name: plain, image: i}]}}}""").getSpec();

        assertThat(pod.getInitContainers())
                .extracting("securityContext")
                .extracting("runAsNonRoot", "allowPrivilegeEscalation")
                .containsExactly(tuple(false, null), tuple(false, null), tuple(null, false));
    }

    @Test
    void aPlatformThatAssignsTheGroupGetsNone() {
        PodDefaults openShift = new PodDefaults("runtime:1", "python:1", "driver", List.of(), null, false);

        assertThat(driver("").getSpec().getSecurityContext().getFsGroup()).isEqualTo(185);
        assertThat(DriverPod.render(RUN, Fixtures.spec(""), Fixtures.attempt(1), openShift)
                        .getSpec()
                        .getSecurityContext())
                .extracting("fsGroup", "runAsUser")
                .containsOnlyNulls();
    }

    @Test
    void autoscalersAreToldToLeaveADriverAloneUnlessItNeverEndsOrItsTemplateSaysOtherwise() {
        String karpenter = "karpenter.sh/do-not-disrupt";

        assertThat(driver("").getMetadata().getAnnotations())
                .containsEntry(karpenter, "true")
                .containsEntry("cluster-autoscaler.kubernetes.io/safe-to-evict", "false");
        assertThat(driver("mode: Continuous").getMetadata().getAnnotations()).doesNotContainKey(karpenter);
        assertThat(driver("driver: {podTemplate: {metadata: {annotations: {" + karpenter + ": 'false'}}}}")
                        .getMetadata()
                        .getAnnotations())
                .containsEntry(karpenter, "false");
    }

    @Test
    void aLibraryPathThatOnlySparkSubmitWouldReadReachesTheDriver() {
        assertThat(driver("sparkConf: {spark.driver.extraLibraryPath: /native}")
                        .getSpec()
                        .getContainers()
                        .get(0)
                        .getEnv())
                .extracting("name", "value")
                .contains(tuple("LD_LIBRARY_PATH", "/native"));
    }
}
