package dev.medallion.api.resource;

import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceColumnDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceColumnDefinitionBuilder;
import java.util.List;

/** What {@code kubectl get} shows. The generator's annotations would sort the columns by path. */
final class PrinterColumns {
    private static final CustomResourceColumnDefinition AGE = column("Age", "date", ".metadata.creationTimestamp");

    static final List<CustomResourceColumnDefinition> PIPELINE = List.of(
            column("Ready", "string", ".status.conditions[?(@.type==\"Ready\")].status"),
            column("State", "string", ".status.state"),
            column("Schedule", "string", ".spec.schedule.cron"),
            column("Last Success", "date", ".status.lastSuccessTime"),
            // A date column shows a time in the future as <invalid>.
            column("Next Run", "string", ".status.nextRunTime"),
            column("Rows", "integer", ".status.lastFinished.rowsWritten"),
            column("Quarantined", "integer", ".status.lastFinished.rowsQuarantined"),
            AGE);

    static final List<CustomResourceColumnDefinition> RUN = List.of(
            column("Pipeline", "string", ".spec.pipeline"),
            column("Phase", "string", ".status.phase"),
            column("Tables", "string", ".status.tablesDone"),
            column("Executors", "integer", ".status.executors.running"),
            column("Attempt", "integer", ".status.attempt"),
            column("Rows", "integer", ".status.rowsWritten"),
            column("Duration", "string", ".status.duration"),
            AGE,
            column("Reason", "string", ".status.reason").edit().withPriority(1).build(),
            column("Message", "string", ".status.message")
                    .edit()
                    .withPriority(1)
                    .build());

    private PrinterColumns() {}

    private static CustomResourceColumnDefinition column(String name, String type, String path) {
        return new CustomResourceColumnDefinitionBuilder()
                .withName(name)
                .withType(type)
                .withJsonPath(path)
                .build();
    }
}
