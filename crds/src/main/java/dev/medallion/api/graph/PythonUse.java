package dev.medallion.api.graph;

import dev.medallion.api.pipeline.PythonSpec;
import dev.medallion.api.python.PythonSource;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.sql.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The parts of {@code spec.python} that a table's rows may depend on. In doubt, a part counts.
 *
 * @param runsPython false for a table that has no Python at all
 * @param functions those that its SQL calls, as {@code module.name}
 * @param sources the table's own, and those of the modules
 */
public record PythonUse(
        boolean runsPython,
        SortedMap<String, String> modules,
        SortedSet<String> functions,
        List<String> requirements,
        List<PythonSource> sources) {
    /** Code that imports only these does not change with the requirements. */
    private static final Set<String> ALWAYS_THERE = Set.of(
            "pyspark",
            "__future__",
            "collections",
            "dataclasses",
            "datetime",
            "decimal",
            "enum",
            "functools",
            "hashlib",
            "itertools",
            "json",
            "math",
            "operator",
            "os",
            "pathlib",
            "re",
            "string",
            "sys",
            "time",
            "typing");

    private static final Pattern USES_PACKAGES = Pattern.compile("(?i)pandas|arrow|\\bml(lib)?\\b|__import__");
    private static final Pattern IMPORTS_BY_TEXT =
            Pattern.compile("\\b(importlib|__import__|pickle|joblib|cloudpickle|exec|eval)\\b");
    private static final Pattern CLOCK =
            Pattern.compile("\\b((date(time)?|Timestamp)\\.(now|utcnow|today)|uuid[14])(?=\\()");
    private static final Pattern CHANCE =
            Pattern.compile("\\brandom\\.(random|rand\\w*|choices?|uniform|normal|gauss|shuffle|sample)(?=\\()");

    public static PythonUse of(PythonSpec python, TableNode table) {
        var sources = new ArrayList<PythonSource>();
        var modules = new TreeMap<String, String>();
        var functions = new TreeSet<String>();
        var entryPoints = new TreeSet<String>();
        table.withViews().forEach(each -> {
            Stream.ofNullable(each.spec().python()).map(PythonSource::new).forEach(sources::add);
            each.spec().steps().stream()
                    .flatMap(step -> Stream.ofNullable(step.python()))
                    .forEach(step -> entryPoints.add(PythonSpec.moduleOf(step.function())));
            each.snippets().stream()
                    .filter(Snippet::isSql)
                    .forEach(snippet -> functions.addAll(calledIn(snippet.text(), python)));
        });
        boolean runsPython = !sources.isEmpty() || !entryPoints.isEmpty() || !functions.isEmpty();
        for (int seen = 0, known = -1; runsPython && known < sources.size(); ) {
            known = sources.size();
            for (; seen < known; seen++) {
                PythonSource source = sources.get(seen);
                entryPoints.addAll(imported(source, python));
                python.functions().stream()
                        .filter(function -> source.strings().stream()
                                .anyMatch(text ->
                                        text.equalsIgnoreCase(PythonSpec.nameOf(function)) || calls(text, function)))
                        .forEach(functions::add);
            }
            functions.forEach(function -> entryPoints.add(PythonSpec.moduleOf(function)));
            // Importing a module runs the packages above it too.
            python.modules().forEach((name, text) -> {
                if (entryPoints.stream().anyMatch(used -> (used + ".").startsWith(name + "."))
                        && modules.put(name, text) == null) {
                    sources.add(new PythonSource(text));
                }
            });
        }
        boolean needsPackages = !modules.keySet().containsAll(entryPoints)
                || sources.stream().anyMatch(source -> needsPackages(source, python));
        return new PythonUse(
                runsPython,
                modules,
                functions,
                needsPackages ? python.requirements().stream().sorted().toList() : List.of(),
                sources);
    }

    /** Those of {@code python.functions} that the SQL calls. */
    public static List<String> calledIn(String sql, PythonSpec python) {
        return python.functions().stream()
                .filter(function -> calls(sql, function))
                .toList();
    }

    private static boolean calls(String sql, String function) {
        List<Token> tokens = Lexer.tokens(sql);
        return IntStream.range(1, tokens.size())
                .anyMatch(i -> tokens.get(i).is("(")
                        && tokens.get(i - 1).text().equalsIgnoreCase(PythonSpec.nameOf(function)));
    }

    private static List<String> imported(PythonSource source, PythonSpec python) {
        Set<String> words = source.importedWords();
        boolean mayImportAny = IMPORTS_BY_TEXT.matcher(source.code()).find();
        return python.modules().keySet().stream()
                .filter(name -> mayImportAny || words.contains(PythonSpec.nameOf(name)))
                .toList();
    }

    private static boolean needsPackages(PythonSource source, PythonSpec python) {
        return USES_PACKAGES.matcher(source.code()).find()
                || source.importedPackages().stream()
                        .anyMatch(name -> !ALWAYS_THERE.contains(name)
                                && python.modules().keySet().stream()
                                        .noneMatch(module -> (module + ".").startsWith(name + ".")));
    }

    /** A call of the clock or of unseeded chance, which no plan shows. */
    public Optional<String> unrepeatableCall() {
        return sources.stream()
                .map(PythonSource::code)
                .flatMap(code -> Stream.concat(
                        CLOCK.matcher(code).results(),
                        code.contains("seed(")
                                ? Stream.empty()
                                : CHANCE.matcher(code).results()))
                .map(found -> found.group() + "() in Python")
                .findFirst();
    }
}
