package dev.medallion.operator.reconciler;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What the chart sets, as MEDALLION_* environment variables. */
@ConfigMapping(prefix = "medallion")
interface Settings {
    /** Absent, and with no selector: all. */
    Optional<Set<String>> namespaces();

    /** A {@link NamespaceSelection}, as JSON in base64. */
    Optional<String> namespaceSelection();

    /** The name of the lease for leader election. Absent: none is held. */
    Optional<String> lease();

    String runtimeImage();

    String pythonImage();

    /** Each as name:type. */
    Optional<List<String>> channels();

    String serviceAccount();

    Optional<List<String>> imagePullSecrets();

    /** The operator's own service account. */
    String operatorAccount();

    /** Absent: the platform assigns one. */
    Optional<Long> fsGroup();

    boolean disruptionBudget();

    /** A part of a pipeline's spec, as JSON in base64. */
    String pipelineDefaults();

    @WithDefault("0")
    int maxConcurrentRuns();

    /** Read by application.properties. */
    Optional<String> logLevel();
}
