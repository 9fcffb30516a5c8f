package dev.medallion.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A page of the manual that shows commands with their output.
 *
 * @param names what the test has in place of each address or name on the page
 */
public record Page(String file, Map<String, String> names) {
    private static final Pattern COMMAND = Pattern.compile("(?m)^\\$ ((?:.*\\\\\n)*.*)\n((?:(?!\\$ ).*\n)*)");

    public Page(String file) {
        this(file, Map.of());
    }

    /** The first block in a language. */
    public String block(String language) throws IOException {
        return withTestNames(find(language).group(1));
    }

    /** Runs the first console block. With -Dmedallion.regenerate, output that differs is written to the page. */
    public void check(Function<String, Command> shell) throws IOException {
        MatchResult block = find("console");
        assertThat(block.group(1)).startsWith("$ ");
        String current = COMMAND.matcher(block.group(1)).replaceAll(step -> {
            Command command = shell.apply(withTestNames(step.group(1)));
            String printed = withPageNames(command.out());
            String shown = Boolean.getBoolean("medallion.regenerate") && !shows(step.group(2), printed)
                    ? printed.stripTrailing() + "\n"
                    : step.group(2);
            requireShown(shown, printed);
            // kubectl auth can-i fails when its answer is no.
            if (!step.group(1).contains(" can-i ")) {
                command.succeed();
            }
            return Matcher.quoteReplacement("$ " + step.group(1) + "\n" + shown);
        });
        if (!current.equals(block.group(1))) {
            Files.writeString(path(), Files.readString(path()).replace(block.group(1), current));
        }
    }

    /** A line of three dots in {@code shown} stands for any lines. */
    public static void requireShown(String shown, String printed) {
        assertThat(shows(shown, printed))
                .as("The page shows:%n%s%nThe command printed:%n%s", shown, printed)
                .isTrue();
    }

    private static boolean shows(String shown, String printed) {
        return steady(printed)
                .indent(0)
                .matches(steady(shown)
                        .lines()
                        .map(line -> line.equals("...") ? "(?s:.*\n)?" : Pattern.quote(line) + "\n")
                        .collect(Collectors.joining()));
    }

    /** Times and the names of runs differ from run to run, and with them the columns' widths. Those in March 2026 are the examples' own. */
    private static String steady(String text) {
        return text.replaceAll("(?!2026-03)\\d{4}-\\d\\d-\\d\\dT\\S+Z|\\b(\\d+m)?[\\d.]+[sm]\\b", "TIME")
                .replaceAll("\\bshop-[a-z0-9-]+", "RUN")
                .replaceAll(" +", " ")
                .replace(" \n", "\n")
                .strip();
    }

    private MatchResult find(String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(path()))
                .results()
                .findFirst()
                .orElseThrow();
    }

    private String withTestNames(String text) {
        return names.keySet().stream().reduce(text, (all, name) -> all.replace(name, names.get(name)));
    }

    private String withPageNames(String text) {
        return names.keySet().stream().reduce(text, (all, name) -> all.replace(names.get(name), name));
    }

    private Path path() {
        return Command.CHECKOUT.resolve("docs").resolve(file);
    }
}
