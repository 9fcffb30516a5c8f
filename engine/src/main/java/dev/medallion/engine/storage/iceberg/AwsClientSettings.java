package dev.medallion.engine.storage.iceberg;

import static java.util.Objects.requireNonNull;

import dev.medallion.engine.storage.cloud.AwsEnvironment;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.hadoop.conf.Configuration;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;

/** Gives Iceberg's own clients of Glue and S3 the address and the keys that Hadoop's has. */
public final class AwsClientSettings {
    private static final String PROVIDER = "client.credentials-provider";

    private AwsClientSettings() {}

    /** @param isVended whether the catalog gives the keys */
    static Map<String, String> from(Configuration hadoop, boolean isVended) {
        // Iceberg's default client needs a newer AWS SDK than Hadoop's.
        var settings = new TreeMap<>(Map.of("http-client.type", "urlconnection"));
        BiConsumer<String, String> copy = (name, hadoops) ->
                Optional.ofNullable(hadoop.get("fs.s3a." + hadoops)).ifPresent(value -> settings.put(name, value));
        copy.accept("client.region", "endpoint.region");
        copy.accept("s3.endpoint", "endpoint");
        copy.accept("s3.path-style-access", "path.style.access");
        if (!isVended && hadoop.get("fs.s3a.access.key") != null) {
            settings.put(PROVIDER, AwsClientSettings.class.getName() + "$Keys");
            copy.accept(PROVIDER + ".key", "access.key");
            copy.accept(PROVIDER + ".secret", "secret.key");
            copy.accept(PROVIDER + ".token", "session.token");
        }
        return settings;
    }

    /** Iceberg makes it by name. */
    public record Keys(AwsCredentials resolveCredentials) implements AwsCredentialsProvider {
        public static Keys create(Map<String, String> given) {
            return new Keys(AwsEnvironment.credentials(
                    requireNonNull(given.get("key")), given.get("secret"), given.get("token")));
        }
    }
}
