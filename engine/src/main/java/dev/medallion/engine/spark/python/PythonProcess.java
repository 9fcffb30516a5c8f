package dev.medallion.engine.spark.python;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.sql.RunParameters;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The Python process of a run, and the lines of JSON that it answers. It ends when its input closes, so also when this process is killed. */
final class PythonProcess implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("python");
    private static final List<String> FILES =
            List.of("__init__", "__main__", "calls", "checks", "guards", "loader", "sources", "usage");
    private static final int KILLED = 128 + 9;

    private final Path folder;
    private final Process process;
    private final BufferedReader answers;

    PythonProcess(String interpreter, RunParameters values) throws IOException {
        folder = Files.createTempDirectory("medallion-python");
        Path driver = Files.createDirectory(folder.resolve("medallion_driver"));
        for (String name : FILES) {
            try (InputStream in = requireNonNull(
                    PythonProcess.class.getResourceAsStream("/medallion_driver/" + name + ".py"), name)) {
                Files.copy(in, driver.resolve(name + ".py"));
            }
        }
        // Not -m, which would let any file in the pipeline's folder be imported, here but not on a cluster.
        var builder = new ProcessBuilder(
                interpreter,
                "-B",
                "-u",
                "-c",
                "import runpy, sys; sys.path[0] = sys.argv[1]; runpy.run_module('medallion_driver', run_name='__main__')",
                folder.toString());
        var base = new File(values.baseFolder().toUri().getPath());
        builder.directory(base.isDirectory() ? base : null).environment().putAll(values.environment());
        builder.environment().putAll(Map.of("PYTHONUTF8", "1", "PYTHONHASHSEED", "0", "PYSPARK_PIN_THREAD", "true"));
        builder.environment()
                .keySet()
                .removeIf(name -> name.equals("SPARK_REMOTE") || name.equals("SPARK_CONNECT_MODE_ENABLED"));
        try {
            process = builder.start();
        } catch (IOException e) {
            FileUtils.deleteQuietly(folder.toFile());
            throw TableFailure.definition(
                    "the pipeline uses Python, and " + interpreter
                            + " cannot be started; correct PYSPARK_PYTHON, or on a cluster use the image of ./build-images --python");
        }
        answers = process.inputReader(StandardCharsets.UTF_8);
        var log = new Thread(
                () -> process.errorReader(StandardCharsets.UTF_8)
                        .lines()
                        .forEach(line -> LOG.warn("{}", values.redact(line))),
                "python-log");
        log.setDaemon(true);
        log.setUncaughtExceptionHandler((thread, closed) -> LOG.debug("Python's output has ended", closed));
        log.start();
    }

    void send(ObjectNode request) {
        try {
            process.getOutputStream().write((request + "\n").getBytes(StandardCharsets.UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw ended();
        }
    }

    JsonNode receive() {
        try {
            return ApiJson.read(Optional.ofNullable(answers.readLine()).orElseThrow(this::ended), JsonNode.class);
        } catch (IOException e) {
            throw ended();
        }
    }

    boolean isAlive() {
        return process.isAlive();
    }

    private TableFailure ended() {
        int code = process.onExit().join().exitValue();
        return code == KILLED
                ? new TableFailure(
                        Reason.DRIVER_OUT_OF_MEMORY,
                        "Python was killed, most likely for memory; collect fewer rows, or raise driver.memory")
                : TableFailure.definition("Python ended with exit code " + code + "; the log has its last output");
    }

    @Override
    public void close() {
        try {
            process.getOutputStream().close();
            process.waitFor(2, TimeUnit.SECONDS);
        } catch (IOException e) {
            LOG.debug("Python has ended already", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        process.destroyForcibly();
        FileUtils.deleteQuietly(folder.toFile());
    }
}
