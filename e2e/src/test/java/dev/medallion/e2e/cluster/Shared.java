package dev.medallion.e2e.cluster;

/**
 * One operator for all tests that leave it alone. It goes when the tests end. Pipelines stay until then, so each needs
 * a name that no other class uses.
 */
public final class Shared {
    public static final Release RELEASE = Release.install("shared");
    public static final Namespace NAMESPACE = RELEASE.home();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(RELEASE::close));
    }

    private Shared() {}
}
