package dev.medallion.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One Kafka broker with an open listener, one that asks for a password, and one with TLS. */
public final class KafkaBroker implements AutoCloseable {
    public static final String USER = "reader";
    public static final String PASSWORD = "kafka-Planted-7c41";

    private static final String PROFILE = "broker";
    private static @Nullable KafkaBroker shared;

    private final Host host;
    private final ServerProcess process;
    private final int port = Host.freePort();
    private final int passwordPort = Host.freePort();
    private final int tlsPort = Host.freePort();

    private KafkaBroker(Host host) {
        this.host = host;
        this.process = new ServerProcess("kafka", host);
    }

    /** The broker on loopback that the tests of this JVM share. */
    public static synchronized KafkaBroker shared() {
        if (shared == null) {
            shared = start(Host.LOOPBACK);
        }
        return shared;
    }

    public static KafkaBroker start(Host host) {
        var broker = new KafkaBroker(host);
        try {
            broker.keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker", "-ext", "san=ip:" + host.address());
            String settings = Files.writeString(broker.process.folder().resolve("server.properties"), broker.settings())
                    .toString();
            broker.process.run(JavaServer.command(
                    PROFILE, "kafka.tools.StorageTool", "format", "-t", "bWVkYWxsaW9uLXRlc3RzLQ", "-c", settings));
            broker.process.start(JavaServer.command(PROFILE, "kafka.Kafka", settings), "KILL", broker.port);
            return broker;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String address() {
        return host.address() + ":" + port;
    }

    /** The listener for SASL_PLAINTEXT with the mechanism PLAIN. */
    public String passwordAddress() {
        return host.address() + ":" + passwordPort;
    }

    public String tlsAddress() {
        return host.address() + ":" + tlsPort;
    }

    /** The self-signed certificate of that listener, as PEM. */
    public String certificate() {
        return keytool("-exportcert", "-rfc");
    }

    private String keytool(String... arguments) {
        return process.output(Stream.concat(
                        Stream.of(
                                Path.of(System.getProperty("java.home"), "bin", "keytool")
                                        .toString(),
                                "-keystore",
                                process.folder().resolve("broker.p12").toString(),
                                "-storepass",
                                PASSWORD),
                        Stream.of(arguments))
                .toList());
    }

    /** Creates a topic. The broker must be on loopback. */
    public Topic topic(String name, int partitions) {
        return Topic.create(address(), name, partitions);
    }

    /** The command that runs a class of Kafka's or of this module's on the broker's host. */
    public List<String> tool(String mainClass, String... arguments) {
        return host.command(JavaServer.command(PROFILE, mainClass, arguments));
    }

    private String settings() {
        return """
                process.roles=broker,controller
                node.id=1
                controller.quorum.voters=1@%1$s:%4$d
                controller.listener.names=CONTROLLER
                listeners=PLAINTEXT://%1$s:%2$d,SASL_PLAINTEXT://%1$s:%3$d,SSL://%1$s:%8$d,CONTROLLER://%1$s:%4$d
                listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,SSL:SSL,CONTROLLER:PLAINTEXT
                ssl.keystore.location=%7$s/../broker.p12
                ssl.keystore.password=%6$s
                sasl.enabled.mechanisms=PLAIN
                listener.name.sasl_plaintext.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_%5$s="%6$s";
                log.dirs=%7$s
                log.cleaner.enable=false
                offsets.topic.replication.factor=1
                offsets.topic.num.partitions=1
                transaction.state.log.replication.factor=1
                transaction.state.log.min.isr=1
                transaction.state.log.num.partitions=1
                broker.session.timeout.ms=120000
                """.formatted(
                        host.address(),
                        port,
                        passwordPort,
                        Host.freePort(),
                        USER,
                        PASSWORD,
                        process.folder().resolve("data"),
                        tlsPort);
    }

    @Override
    public void close() {
        process.close();
    }
}
