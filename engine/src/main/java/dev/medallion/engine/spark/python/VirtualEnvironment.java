package dev.medallion.engine.spark.python;

import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.package$;

/** Makes and keeps the environment for a pipeline's requirements, on a machine whose user has named no interpreter. */
record VirtualEnvironment(Map<String, String> variables, Consumer<String> progress) {
    static final String PYSPARK = "pyspark==" + package$.MODULE$.SPARK_VERSION();
    private static final String COMPLETE = "complete";

    /** The interpreter of the environment. */
    String python(List<String> requirements) {
        var packages = new TreeSet<>(requirements);
        packages.add("pyarrow>=15");
        // PySpark of this version does not support pandas 3.
        if (requirements.stream().noneMatch(each -> each.matches("(?i)pandas([^\\w-].*)?"))) {
            packages.add("pandas>=2.2,<3");
        }
        Path base = onPath("python3");
        Path cache = Path.of(
                variable("XDG_CACHE_HOME")
                        .orElseGet(() -> variable("HOME").orElse(System.getProperty("user.home")) + "/.cache"),
                "medallion/python");
        try {
            Path folder = cache.resolve(Digest.of(base.toRealPath() + PYSPARK + packages));
            Path python = folder.resolve("bin/python");
            if (!isComplete(folder)) {
                create(cache, folder, base, packages);
            }
            return python.toString();
        } catch (IOException e) {
            throw TableFailure.definition("cannot make a Python environment in " + cache + " (" + e.getMessage()
                    + "); make it writable, or name an interpreter in PYSPARK_PYTHON");
        }
    }

    private static boolean isComplete(Path folder) {
        return Files.exists(folder.resolve(COMPLETE)) && Files.exists(folder.resolve("bin/python"));
    }

    private void create(Path cache, Path folder, Path base, Set<String> packages) throws IOException {
        synchronized (VirtualEnvironment.class) {
            try (FileChannel lock = FileChannel.open(
                    Files.createDirectories(cache).resolve("lock"),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE)) {
                lock.lock();
                if (isComplete(folder)) {
                    return;
                }
                progress.accept("making a Python environment in " + folder + "; this takes a minute or two, once");
                run(
                        "python3 cannot make an environment (%s); install Python 3.10 or later with its venv module",
                        List.of(
                                base.toString(),
                                "-c",
                                "import sys, venv; assert sys.version_info >= (3, 10), 'it is too old'; venv.create(sys.argv[1], clear=True, symlinks=True, with_pip=True)",
                                folder.toString()));
                String python = folder.resolve("bin/python").toString();
                Path spark = sharedPySpark(cache, python);
                run(
                        "%s",
                        List.of(
                                python,
                                "-c",
                                "import pathlib, site, sys; pathlib.Path(site.getsitepackages()[0], 'pyspark.pth').write_text(sys.argv[1])",
                                spark.toString()));
                pip(python, Stream.concat(Stream.of("--", PYSPARK), packages.stream()));
                Files.createFile(folder.resolve(COMPLETE));
            }
        }
    }

    /** All environments share one copy, without its jars: the engine is the Spark that it talks to. */
    private Path sharedPySpark(Path cache, String python) throws IOException {
        Path folder = cache.resolve(PYSPARK.replace("==", "-"));
        if (Files.notExists(folder.resolve(COMPLETE))) {
            pip(python, Stream.of("--upgrade", "--target", folder.toString(), PYSPARK));
            FileUtils.deleteDirectory(folder.resolve("pyspark/jars").toFile());
            Files.createFile(folder.resolve(COMPLETE));
        }
        return folder;
    }

    private void pip(String python, Stream<String> arguments) throws IOException {
        run(
                "spec.python.requirements: pip cannot install them (%s); correct them, or name an interpreter that has them in PYSPARK_PYTHON",
                Stream.concat(
                                Stream.of(python, "-m", "pip", "install", "--disable-pip-version-check", "--no-input"),
                                arguments)
                        .toList());
    }

    private void run(String failure, List<String> command) throws IOException {
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().remove("PYTHONPATH");
        Process process = builder.start();
        String last = "";
        try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.matches("(Collecting|Installing collected) .*")) {
                    progress.accept("pip: " + line);
                }
                last = line.isBlank() || (last.startsWith("ERROR") && !line.startsWith("ERROR: No matching"))
                        ? last
                        : line;
            }
        }
        if (process.onExit().join().exitValue() != 0) {
            throw TableFailure.definition(
                    failure.formatted(StringUtils.abbreviate(last.replaceFirst("^ERROR: ", ""), 300)));
        }
    }

    private Path onPath(String program) {
        return Stream.of(variable("PATH").orElse("").split(File.pathSeparator, -1))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(
                        () -> TableFailure.definition(
                                "the pipeline uses Python, and there is no python3 on the PATH; install Python 3.10 or later, or name an interpreter in PYSPARK_PYTHON"));
    }

    private Optional<String> variable(String name) {
        return Optional.ofNullable(variables.getOrDefault(name, System.getenv(name)))
                .filter(value -> !value.isEmpty());
    }
}
