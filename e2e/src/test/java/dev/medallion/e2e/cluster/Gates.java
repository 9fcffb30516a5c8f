package dev.medallion.e2e.cluster;

/** Places in a query where tasks wait for the test. The pipeline has the name of the claim, and {@code jars: [gates.jar]}. */
public final class Gates {
    private final Claim claim;

    public Gates(Claim claim, String... names) {
        this.claim = claim;
        String classes = Command.CHECKOUT.resolve("e2e/target/test-classes").toString();
        String jar = Command.CHECKOUT
                .resolve("e2e/target/" + claim.name() + "-gates.jar")
                .toString();
        Command.run(
                        "jar",
                        "--create",
                        "--file",
                        jar,
                        "-C",
                        classes,
                        Gate.class.getName().replace('.', '/') + ".class")
                .succeed();
        claim.upload(jar, "gates.jar");
        claim.shell("mkdir gates && cd gates && mkdir -m 777 " + String.join(" ", names));
    }

    /** An SQL expression that waits at the gate. */
    public static String pass(String gate, String column) {
        return "java_method('%s', 'pass', '%s', %s)".formatted(Gate.class.getName(), gate, column);
    }

    /** Waits until tasks in that many pods have arrived. */
    public void awaitTasks(String gate, int pods) {
        claim.await(claim.name(), "(($(ls gates/%s | grep -c arrived) >= %d))".formatted(gate, pods));
    }

    public void open(String gate) {
        claim.shell("touch gates/" + gate + "/open");
    }
}
