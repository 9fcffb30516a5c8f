package dev.medallion.e2e.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.MountableFile;

/** A cluster in a Docker container, which Testcontainers removes when the tests end. */
final class K3s {
    private static final DockerImageName IMAGE = DockerImageName.parse("rancher/k3s:v1.33.1-k3s1");

    private K3s() {}

    /** Starts it with both images in the folder that k3s imports from, and gives its kubeconfig. */
    static Path start() {
        K3sContainer k3s = new K3sContainer(IMAGE);
        for (String module : List.of("operator", "runtime-image")) {
            k3s.withCopyFileToContainer(
                    MountableFile.forHostPath(Command.CHECKOUT.resolve(module + "/target/jib-image.tar")),
                    "/var/lib/rancher/k3s/agent/images/" + module + ".tar");
        }
        k3s.start();
        try {
            return Files.writeString(Files.createTempFile("k3s", ".yaml"), k3s.getKubeConfigYaml());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
