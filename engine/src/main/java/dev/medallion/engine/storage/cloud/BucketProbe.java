package dev.medallion.engine.storage.cloud;

import com.google.common.base.Throwables;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.TableFailure;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Looks at each bucket once before it is used, with short timeouts. The connector's own retries suit work that is
 * under way, but would take minutes to report a wrong address.
 */
public final class BucketProbe {
    private static final Map<String, String> FAIL_FAST_SETTINGS = Map.of(
            "fs.s3a.attempts.maximum",
            "0",
            "fs.s3a.retry.limit",
            "1",
            "fs.s3a.retry.throttle.limit",
            "3",
            "fs.s3a.connection.establish.timeout",
            "15s",
            "fs.s3a.connection.request.timeout",
            "15s",
            "fs.azure.io.retry.max.retries",
            "1",
            "fs.azure.oauth.token.fetch.retry.max.retries",
            "1",
            "fs.gs.http.max.retry",
            "1");
    private final Configuration hadoop = new Configuration();
    private final Map<String, Optional<TableFailure>> results = new ConcurrentHashMap<>();

    private final Optional<GcsConnector> gcs;

    public BucketProbe(Map<String, String> sparkConf, Map<String, String> environment, Optional<GcsConnector> gcs) {
        this.gcs = gcs;
        gcs.ifPresent(connector -> hadoop.setClassLoader(connector.loader()));
        sparkConf.forEach((key, value) -> hadoop.set(key.replaceFirst("^spark\\.hadoop\\.", ""), value));
        CloudSettings.apply(hadoop, sparkConf, environment);
    }

    /** The connector that Spark has to be given too. */
    public Optional<GcsConnector> gcs() {
        return gcs;
    }

    /** Hadoop's settings as Spark will have them, for use before it has started. */
    public Configuration hadoop() {
        return hadoop;
    }

    /** @throws TableFailure if the path is in an object store, and its bucket is missing, closed or out of reach */
    public void require(Path path, String field) {
        URI uri = path.toUri();
        if (!String.valueOf(uri.getScheme()).matches("s3a|gs|abfss?")) {
            return;
        }
        if (uri.getScheme().equals("s3a") && (uri.getHost() == null || uri.getUserInfo() != null)) {
            throw TableFailure.definition(field
                    + " does not start with the name of a bucket; write s3a://bucket/folder, and put keys in env");
        }
        Optional<TableFailure> failure =
                results.computeIfAbsent(uri.getScheme() + uri.getAuthority(), bucket -> look(path, field));
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    private Optional<TableFailure> look(Path path, String field) {
        URI uri = path.toUri();
        var settings = new Configuration(hadoop);
        FAIL_FAST_SETTINGS.forEach(settings::set);
        String bucket = (uri.getScheme().startsWith("abfs") ? "container " : "bucket ") + uri.getAuthority() + " ("
                + field + ")";
        try (FileSystem store = FileSystem.newInstance(uri, settings)) {
            if (!store.exists(path) && uri.getScheme().startsWith("abfs")) {
                requireContainer(store, path);
            }
            return Optional.empty();
        } catch (IOException | RuntimeException e) {
            return Optional.of(
                    uri.getScheme().equals("s3a")
                            ? explained(e, bucket, settings.get("fs.s3a.endpoint", ""))
                            : explainedElsewhere(e, bucket, uri.getScheme().equals("gs")));
        }
    }

    private static TableFailure explained(Exception thrown, String bucket, String endpoint) {
        String story = Throwables.getCausalChain(thrown).toString();
        if (story.contains("UnknownStoreException") || story.contains("NoSuchBucket")) {
            return new TableFailure(
                    Reason.INVALID_INPUT, "there is no " + bucket + "; create it, or correct the path", thrown);
        }
        if (story.contains("NoAuthWithAWSException")) {
            return new TableFailure(
                    Reason.ACCESS_DENIED,
                    "there are no credentials for " + bucket
                            + "; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the service account an identity",
                    thrown);
        }
        if (story.contains("AccessDeniedException")) {
            return new TableFailure(
                    Reason.ACCESS_DENIED,
                    bucket + " refuses the credentials; correct them, or grant them access",
                    thrown);
        }
        if (story.contains("AWSRedirectException")
                || story.contains("AWSBadRequestException")
                || thrown instanceof IllegalArgumentException) {
            return new TableFailure(
                    Reason.INVALID_DEFINITION,
                    "cannot ask for " + bucket + " there; correct AWS_REGION or AWS_ENDPOINT_URL",
                    thrown);
        }
        return new TableFailure(
                Reason.UNREACHABLE,
                (endpoint.isEmpty() ? "S3" : "S3 at " + endpoint) + " does not answer for " + bucket
                        + "; check that it runs, and AWS_ENDPOINT_URL",
                thrown);
    }

    private static TableFailure explainedElsewhere(Exception thrown, String bucket, boolean isGoogle) {
        String story = Throwables.getCausalChain(thrown).toString();
        if (thrown instanceof FileNotFoundException) {
            return new TableFailure(
                    Reason.INVALID_INPUT, "there is no " + bucket + "; create it, or correct the path", thrown);
        }
        if (story.contains("InvalidUri") || story.contains("Invalid GCS bucket name")) {
            return new TableFailure(
                    Reason.INVALID_DEFINITION,
                    bucket + " is misspelt; write "
                            + (isGoogle
                                    ? "gs://bucket/folder"
                                    : "abfss://container@account.dfs.core.windows.net/folder"),
                    thrown);
        }
        if (story.matches(
                "(?is).*(\\b40[13]\\b|AccessDenied|credentials|KeyProvider|fs\\.azure\\.account|AzureADAuthenticator).*")) {
            return new TableFailure(
                    Reason.ACCESS_DENIED,
                    "there are no credentials that " + bucket + " accepts; set "
                            + (isGoogle
                                    ? "GOOGLE_APPLICATION_CREDENTIALS"
                                    : "AZURE_STORAGE_KEY or AZURE_STORAGE_SAS_TOKEN")
                            + ", or give the service account an identity with access",
                    thrown);
        }
        return new TableFailure(
                Reason.UNREACHABLE,
                (isGoogle ? "Google Cloud Storage" : "Azure") + " does not answer for " + bucket
                        + "; check the path and the network",
                thrown);
    }

    // Azure answers alike for a missing file and a missing container.
    private static void requireContainer(FileSystem store, Path path) throws FileNotFoundException {
        try {
            store.listStatusIterator(new Path(path, "/")).hasNext();
        } catch (FileNotFoundException e) {
            throw e;
        } catch (IOException e) {
            // The credentials may reach only a folder of it.
        }
    }
}
