package dev.medallion.engine.storage.cloud;

import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.hadoop.conf.Configuration;

/** Hands the AWS variables of a pipeline's environment to Hadoop's connector. */
final class S3Settings {
    private static final String PREFIX = "fs.s3a.";
    // Hadoop's own chain lacks the web identity that a service account gives a pod.
    private static final String PROVIDERS = "org.apache.hadoop.fs.s3a.TemporaryAWSCredentialsProvider,"
            + "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider,"
            + "software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider";

    private S3Settings() {}

    /** A setting in {@code sparkConf} wins. Keys go to Hadoop alone, so the Spark UI never lists them. */
    static void apply(Configuration hadoop, Map<String, String> sparkConf, Map<String, String> environment) {
        BiConsumer<String, Optional<String>> set = (name, value) -> {
            String key = PREFIX + name;
            if (!sparkConf.containsKey("spark.hadoop." + key)) {
                value.ifPresent(given -> hadoop.set(key, given));
            }
        };
        // Engines without Hadoop write s3:// into their metadata.
        hadoop.setIfUnset("fs.s3.impl", "org.apache.hadoop.fs.s3a.S3AFileSystem");
        var aws = new AwsEnvironment(environment);
        Optional<String> endpoint = aws.s3Endpoint();
        set.accept("aws.credentials.provider", Optional.of(PROVIDERS));
        set.accept("access.key", aws.accessKey());
        set.accept("secret.key", aws.secretKey());
        set.accept("session.token", aws.sessionToken());
        set.accept("endpoint", endpoint);
        set.accept("endpoint.region", aws.region().or(() -> endpoint.map(any -> "us-east-1")));
        set.accept(
                "path.style.access",
                endpoint.filter(url -> !url.contains(".amazonaws.com")).map(any -> "true"));
    }
}
