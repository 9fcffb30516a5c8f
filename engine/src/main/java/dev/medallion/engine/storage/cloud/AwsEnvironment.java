package dev.medallion.engine.storage.cloud;

import dev.medallion.engine.base.error.TableFailure;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;

/** The AWS variables of a pipeline's environment, which need not be this process's. */
public record AwsEnvironment(Map<String, String> variables) {
    public Optional<String> accessKey() {
        return first("AWS_ACCESS_KEY_ID");
    }

    public Optional<String> secretKey() {
        return first("AWS_SECRET_ACCESS_KEY");
    }

    public Optional<String> sessionToken() {
        return first("AWS_SESSION_TOKEN");
    }

    public Optional<String> region() {
        return first("AWS_REGION", "AWS_DEFAULT_REGION");
    }

    Optional<String> s3Endpoint() {
        return first("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
    }

    public static AwsCredentials credentials(String key, @Nullable String secret, @Nullable String token) {
        if (secret == null) {
            throw TableFailure.definition("AWS_ACCESS_KEY_ID is set without AWS_SECRET_ACCESS_KEY; set both");
        }
        return token == null
                ? AwsBasicCredentials.create(key, secret)
                : AwsSessionCredentials.create(key, secret, token);
    }

    // A Secret that was made from a file often ends in a line break.
    private Optional<String> first(String... names) {
        return Stream.of(names)
                .map(name -> variables.getOrDefault(name, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst();
    }
}
