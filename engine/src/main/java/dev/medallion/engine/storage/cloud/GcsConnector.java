package dev.medallion.engine.storage.cloud;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.TableFailure;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Google's Hadoop connector, which is too large to ship to all. It is downloaded on first use, unless the image has it. */
public record GcsConnector(java.nio.file.Path jar, ClassLoader loader) {
    // build-images reads these two. Later versions read Parquet by a method that Spark's Hadoop lacks.
    private static final String FILE = "com/google/cloud/bigdataoss/gcs-connector/3.0.0/gcs-connector-3.0.0-shaded.jar";
    private static final String SHA256 = "b015a2acec438f85698a74300aa050e94c098888846d2685fe4ed3a69262cedb";

    private static @Nullable GcsConnector loaded;

    /** Empty if it is on the class path. */
    public static synchronized Optional<GcsConnector> load(
            String repository, java.nio.file.Path cache, Consumer<String> progress) {
        if (GcsConnector.class.getResource("/com/google/cloud/hadoop/fs/gcs/GoogleHadoopFileSystem.class") != null) {
            return Optional.empty();
        }
        // Hadoop caches a bucket's file system for the process, so its classes are loaded once too.
        if (loaded == null) {
            java.nio.file.Path jar = cache.resolve(SHA256 + "-gcs-connector.jar");
            try {
                if (Files.notExists(jar)) {
                    progress.accept("downloading the connector for gs://, once");
                    download(URI.create(repository.replaceFirst("/$", "") + "/" + FILE), jar);
                }
                loaded = new GcsConnector(
                        jar, new URLClassLoader(new URL[] {jar.toUri().toURL()}, GcsConnector.class.getClassLoader()));
            } catch (IOException e) {
                throw new TableFailure(
                        Reason.UNREACHABLE,
                        "the connector for gs:// cannot be downloaded from " + repository + " (" + e.getMessage()
                                + "); set spark.jars.repositories in sparkConf, or use an image from build-images --gcs",
                        e);
            }
        }
        return Optional.of(loaded);
    }

    private static void download(URI from, java.nio.file.Path jar) throws IOException {
        java.nio.file.Path draft = Files.createTempFile(jar.getParent(), "download", null);
        try {
            URLConnection connection = from.toURL().openConnection();
            connection.setConnectTimeout(20_000);
            connection.setReadTimeout(60_000);
            try (InputStream in = connection.getInputStream()) {
                Files.copy(in, draft, StandardCopyOption.REPLACE_EXISTING);
            }
            if (!MoreFiles.asByteSource(draft).hash(Hashing.sha256()).toString().equals(SHA256)) {
                throw new IOException("its checksum differs");
            }
            Files.move(draft, jar, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }
}
