package dev.medallion.engine.storage.cloud;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** Hands the variables that each cloud's own tools read to its Hadoop connector. A setting in {@code sparkConf} wins. */
public final class CloudSettings {
    private static final String AZURE_OAUTH = "org.apache.hadoop.fs.azurebfs.oauth2.";

    private static final String GOOGLE = "com.google.cloud.hadoop.fs.gcs.";

    private CloudSettings() {}

    public static void apply(Configuration hadoop, Map<String, String> sparkConf, Map<String, String> environment) {
        S3Settings.apply(hadoop, sparkConf, environment);
        // The connector's own default would ask only a Google machine's metadata server, also on a laptop.
        hadoop.setIfUnset("fs.gs.auth.type", "APPLICATION_DEFAULT");
        Map<String, String> given =
                Maps.filterValues(Maps.transformValues(environment, String::strip), value -> !value.isEmpty());
        Stream.of(azure(given), google(given))
                .flatMap(settings -> settings.entrySet().stream())
                .filter(setting -> !sparkConf.containsKey("spark.hadoop." + setting.getKey()))
                .forEach(setting -> hadoop.set(setting.getKey(), setting.getValue()));
    }

    private static Map<String, String> azure(Map<String, String> environment) {
        var settings = new TreeMap<String, String>();
        BiConsumer<String, String> copy = (name, variable) -> Optional.ofNullable(environment.get(variable))
                .ifPresent(value -> settings.put("fs.azure." + name, value));
        if (environment.containsKey("AZURE_STORAGE_KEY")) {
            copy.accept("account.key", "AZURE_STORAGE_KEY");
        } else if (environment.containsKey("AZURE_STORAGE_SAS_TOKEN")) {
            settings.put("fs.azure.account.auth.type", "SAS");
            copy.accept("sas.fixed.token", "AZURE_STORAGE_SAS_TOKEN");
        } else if (environment.containsKey("AZURE_FEDERATED_TOKEN_FILE")) {
            settings.put("fs.azure.account.auth.type", "OAuth");
            settings.put("fs.azure.account.oauth.provider.type", AZURE_OAUTH + "WorkloadIdentityTokenProvider");
            copy.accept("account.oauth2.token.file", "AZURE_FEDERATED_TOKEN_FILE");
            copy.accept("account.oauth2.client.id", "AZURE_CLIENT_ID");
            copy.accept("account.oauth2.msi.tenant", "AZURE_TENANT_ID");
            copy.accept("account.oauth2.msi.authority", "AZURE_AUTHORITY_HOST");
        }
        return settings;
    }

    private static Map<String, String> google(Map<String, String> environment) {
        var settings = new TreeMap<>(Map.of(
                "fs.gs.impl",
                GOOGLE + "GoogleHadoopFileSystem",
                "fs.AbstractFileSystem.gs.impl",
                GOOGLE + "GoogleHadoopFS"));
        Optional.ofNullable(environment.get("STORAGE_EMULATOR_HOST"))
                .ifPresent(host -> settings.putAll(Map.of(
                        "fs.gs.auth.type",
                        "UNAUTHENTICATED",
                        "fs.gs.storage.root.url",
                        (host.contains("://") ? "" : "http://") + host.replaceFirst("/$", "") + "/")));
        return settings;
    }
}
