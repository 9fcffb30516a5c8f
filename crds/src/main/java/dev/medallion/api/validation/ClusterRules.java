package dev.medallion.api.validation;

import dev.medallion.api.cron.Cron;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.Notify;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.pipeline.Schedule;
import dev.medallion.api.unit.Memory;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/** Rules about the fields that only matter on a cluster. */
final class ClusterRules {
    /** A run's copy of the spec has to fit a ConfigMap, which holds 1 MiB. */
    private static final int MAX_SPEC_KIB = 768;

    /** Spark refuses to start with less than 450 MiB of usable heap. */
    private static final Memory MIN_HEAP = new Memory(512);

    /** Each attempt has an entry in the run's status. */
    private static final int MAX_RETRIES = 100;

    private ClusterRules() {}

    static List<ValidationError> problems(PipelineSpec spec) {
        var findings = new ValidationErrors("spec", new ArrayList<>());
        int kibibytes = (ApiJson.write(spec).getBytes(StandardCharsets.UTF_8).length + 1023) / 1024;
        findings.require(
                kibibytes <= MAX_SPEC_KIB,
                "is larger than the limit of " + MAX_SPEC_KIB
                        + " KiB, which Kubernetes' object size sets: with its defaults it takes " + kibibytes
                        + " KiB; split the pipeline");
        findings.at("executors.min")
                .require(spec.executors().min() <= spec.executors().max(), "is above max; lower min or raise max");
        findings.at("executors.idleTimeout")
                .require(!spec.executors().idleTimeout().duration().isZero(), "is zero; use 1s or more");
        findings.at("retry.limit")
                .require(spec.retry().limit() <= MAX_RETRIES, "is above the limit of " + MAX_RETRIES + "; lower it");
        heap(findings.at("driver.memory"), spec.driver().memory());
        heap(findings.at("executors.memory"), spec.executors().memory());
        if (spec.schedule() != null) {
            schedule(findings.at("schedule"), spec.schedule());
        }
        findings.at("after").requireDistinct(spec.after());
        findings.at("after")
                .require(
                        spec.after().stream().allMatch(name -> name.matches("[a-z0-9][-a-z0-9.]{0,252}")),
                        "has an entry that is no pipeline's name; name pipelines of this namespace");
        findings.at("notify")
                .requireDistinct(
                        spec.notifications().stream().map(Notify::channel).toList());
        findings.at("notify")
                .require(
                        spec.notifications().stream()
                                .allMatch(each -> each.channel().matches("[a-z0-9][-a-z0-9]{0,62}")),
                        "a channel is a name from the chart's notify.channels, never an address; ask the administrator for one");
        SparkConfRules.check(findings.at("sparkConf"), spec.sparkConf());
        PodRules.check(findings, spec);
        return findings.problems();
    }

    private static void heap(ValidationErrors findings, Memory memory) {
        findings.require(
                memory.mebibytes() >= MIN_HEAP.mebibytes(), "is too little for Spark; use " + MIN_HEAP + " or more");
    }

    private static void schedule(ValidationErrors findings, Schedule schedule) {
        findings.at("timeZone")
                .require(
                        ZoneId.getAvailableZoneIds().contains(schedule.timeZone()),
                        "unknown zone; use an IANA name such as Europe/Berlin");
        try {
            Cron.parse(schedule.cron(), ZoneOffset.UTC);
        } catch (IllegalArgumentException e) {
            findings.at("cron").require(false, String.valueOf(e.getMessage()));
        }
    }
}
