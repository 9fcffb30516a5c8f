package dev.medallion.engine.connector.metastore;

import static java.util.Objects.requireNonNullElse;

import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.storage.cloud.AwsEnvironment;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.glue.GlueClient;
import software.amazon.awssdk.services.glue.GlueClientBuilder;
import software.amazon.awssdk.services.glue.model.Column;
import software.amazon.awssdk.services.glue.model.EntityNotFoundException;
import software.amazon.awssdk.services.glue.model.StorageDescriptor;
import software.amazon.awssdk.services.glue.model.TableInput;

/** AWS Glue's Data Catalog, with the credentials that S3 gets. */
final class GlueMetastore implements Metastore {
    private final @Nullable String catalogId;
    private final GlueClient glue;

    GlueMetastore(@Nullable String endpoint, @Nullable String catalogId, Map<String, String> environment) {
        this.catalogId = catalogId;
        var aws = new AwsEnvironment(environment);
        GlueClientBuilder client = GlueClient.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder())
                .region(Region.of(aws.region()
                        .orElseThrow(
                                () -> TableFailure.definition("lake.register: Glue needs a region; set AWS_REGION"))));
        Optional.ofNullable(endpoint).map(URI::create).ifPresent(client::endpointOverride);
        aws.accessKey()
                .ifPresent(
                        key -> client.credentialsProvider(StaticCredentialsProvider.create(AwsEnvironment.credentials(
                                key,
                                aws.secretKey().orElse(null),
                                aws.sessionToken().orElse(null)))));
        glue = client.build();
    }

    @Override
    public List<Registration> tables(String database) {
        try {
            return glue
                    .getTablesPaginator(request -> request.catalogId(catalogId).databaseName(database))
                    .stream()
                    .flatMap(page -> page.tableList().stream())
                    .map(table -> {
                        StorageDescriptor storage = requireNonNullElse(
                                table.storageDescriptor(),
                                StorageDescriptor.builder().build());
                        return new Registration(
                                table.name(),
                                String.valueOf(storage.location()).replaceFirst("^s3://", "s3a://"),
                                storage.columns().stream()
                                        .map(column ->
                                                new Registration.Field(column.name(), column.type(), column.comment()))
                                        .toList(),
                                table.parameters());
                    })
                    .toList();
        } catch (EntityNotFoundException noDatabase) {
            return List.of();
        }
    }

    @Override
    public void create(String database, Registration table) {
        try {
            glue.getDatabase(request -> request.catalogId(catalogId).name(database));
        } catch (EntityNotFoundException e) {
            glue.createDatabase(request -> request.catalogId(catalogId).databaseInput(input -> input.name(database)));
        }
        glue.createTable(
                request -> request.catalogId(catalogId).databaseName(database).tableInput(asGlue(table)));
    }

    @Override
    public void update(String database, Registration table) {
        glue.updateTable(
                request -> request.catalogId(catalogId).databaseName(database).tableInput(asGlue(table)));
    }

    @Override
    public void drop(String database, String name) {
        glue.deleteTable(
                request -> request.catalogId(catalogId).databaseName(database).name(name));
    }

    private static TableInput asGlue(Registration table) {
        // Athena knows only this scheme.
        String location = table.location().replaceFirst("^s3a://", "s3://");
        return TableInput.builder()
                .name(table.name())
                .description(table.description())
                .tableType("EXTERNAL_TABLE")
                .parameters(table.parameters())
                .storageDescriptor(storage -> storage.location(location)
                        .serdeInfo(serde -> serde.parameters(Map.of("path", location)))
                        .columns(table.columns().stream()
                                .map(column -> Column.builder()
                                        .name(column.name())
                                        .type(column.type())
                                        .comment(column.comment())
                                        .build())
                                .toList()))
                .build();
    }

    @Override
    public TableFailure explained(Exception thrown) {
        String story = thrown.getClass().getSimpleName() + " " + thrown.getMessage()
                + (thrown instanceof AwsServiceException refusal
                        ? refusal.awsErrorDetails().errorCode()
                        : "");
        if (story.matches(
                "(?s).*(AccessDenied|UnrecognizedClient|InvalidSignature|ExpiredToken|Unable to load credentials).*")) {
            return new TableFailure(
                    Reason.ACCESS_DENIED,
                    "Glue denies access; correct the AWS credentials, or let them read and write its databases and tables",
                    thrown);
        }
        return thrown instanceof SdkClientException
                ? new TableFailure(
                        Reason.UNREACHABLE, "Glue does not answer; check AWS_REGION and lake.register.uri", thrown)
                : new TableFailure(
                        Reason.ERROR,
                        "Glue refuses (" + Failures.explain(thrown).message() + ")",
                        thrown);
    }

    @Override
    public void close() {
        glue.close();
    }
}
