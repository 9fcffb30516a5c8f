package dev.medallion.engine.connector.file.io;

import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.TextNormalizer;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.storage.cloud.FlatListing;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobPattern;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;

/** The data files that a file, a folder or a glob stands for, in the order of their names. */
public final class FileListing {
    public static final List<String> OPTIONS = List.of(
            "pathGlobFilter",
            "recursiveFileLookup",
            "modifiedAfter",
            "modifiedBefore",
            "basePath",
            "ignoreCorruptFiles");
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final SourceFileSystems storage;
    private final Path lakeRoot;
    private final Optional<GlobPattern> nameFilter;
    private final Optional<Path> basePath;
    private final boolean recursive;
    private final long after;
    private final long before;

    public FileListing(SourceFileSystems storage, ReaderOptions options, Path lakeRoot, ZoneId zone) {
        this.storage = storage;
        this.lakeRoot = lakeRoot;
        this.nameFilter = options.parsed("pathGlobFilter", "a glob such as *.csv", GlobPattern::new);
        this.basePath = options.parsed("basePath", "a folder", Path::new);
        this.recursive = options.flag("recursiveFileLookup").orElse(true);
        this.after = time(options, "modifiedAfter", zone).orElse(Long.MIN_VALUE);
        this.before = time(options, "modifiedBefore", zone).orElse(Long.MAX_VALUE);
    }

    public List<SourceFile> list(Path pattern) throws IOException {
        FileSystem system = storage.fileSystem(pattern);
        Path qualified = system.makeQualified(pattern);
        Map<String, SourceFile> found = new TreeMap<>();
        List<Path> alternatives = system.exists(qualified) ? List.of(qualified) : withBracesExpanded(qualified);
        for (Path alternative : alternatives) {
            int baseDepth = (basePath.isPresent()
                            ? system.makeQualified(basePath.get())
                            : fixedPart(system, alternative))
                    .depth();
            for (FileStatus match : matches(system, alternative)) {
                collect(system, match, baseDepth, found);
            }
        }
        return List.copyOf(found.values());
    }

    /** Hadoop expands only the braces that hold a slash; the others are matched a name at a time. */
    private static List<Path> withBracesExpanded(Path pattern) throws IOException {
        URI uri = pattern.toUri();
        return GlobExpander.expand(uri.getPath()).stream()
                .map(path -> new Path(uri.getScheme(), uri.getAuthority(), path))
                .toList();
    }

    /** The folder above the first wildcard: partition folders count from there. */
    private static Path fixedPart(FileSystem system, Path pattern) throws IOException {
        Path fixed = pattern;
        while (hasWildcard(fixed) && !system.exists(fixed)) {
            fixed = fixed.getParent();
        }
        return fixed;
    }

    /** A name that exists as it is typed is not a pattern, so "sales [final].csv" is that file. */
    private List<FileStatus> matches(FileSystem system, Path pattern) throws IOException {
        Optional<FileStatus> literal = status(system, pattern);
        if (literal.isPresent() || !hasWildcard(pattern)) {
            return literal.stream().toList();
        }
        String name = pattern.getName();
        List<FileStatus> matches = new ArrayList<>();
        for (FileStatus parent : matches(system, pattern.getParent())) {
            if (!parent.isDirectory()) {
                continue;
            }
            Optional<FileStatus> child = status(system, new Path(parent.getPath(), new Path(null, null, "./" + name)));
            if (child.isPresent()) {
                matches.add(child.get());
            } else if (WILDCARD.matcher(name).find()) {
                Predicate<String> glob = glob(name);
                children(system, parent)
                        .filter(entry -> glob.test(entry.getPath().getName()))
                        .forEach(matches::add);
            }
        }
        return matches;
    }

    /** In any letter case, since Windows does not tell orders.CSV from orders.csv. */
    private static Predicate<String> glob(String pattern) {
        try {
            GlobPattern glob = new GlobPattern(pattern);
            GlobPattern extensionInAnyCase = new GlobPattern(lowerExtension(pattern));
            return name -> glob.matches(name) || extensionInAnyCase.matches(lowerExtension(name));
        } catch (RuntimeException unbalancedBrackets) {
            return name -> false;
        }
    }

    private static String lowerExtension(String name) {
        int dot = name.lastIndexOf('.');
        return dot < 0 ? name : name.substring(0, dot) + name.substring(dot).toLowerCase(Locale.ROOT);
    }

    private void collect(FileSystem system, FileStatus entry, int baseDepth, Map<String, SourceFile> found)
            throws IOException {
        Path path = entry.getPath();
        if (entry.isDirectory()) {
            List<FileStatus> below = recursive && FlatListing.suits(system)
                    ? FlatListing.of(
                            system,
                            path,
                            Integer.MAX_VALUE,
                            (other, isFolder) -> IgnoredFiles.is(other.getName(), isFolder) || other.equals(lakeRoot))
                    : children(system, entry).toList();
            for (FileStatus child : below) {
                if (recursive
                        || !child.isDirectory()
                        || child.getPath().getName().contains("=")) {
                    collect(system, child, baseDepth, found);
                }
            }
            return;
        }
        long modified = entry.getModificationTime();
        if (modified > after
                && modified < before
                && nameFilter.map(glob -> glob.matches(path.getName())).orElse(true)) {
            SourceFile file = new SourceFile(path, entry.getLen(), modified, folderValues(path, baseDepth));
            found.put(file.name(), file);
        }
    }

    /** A lake that lies inside the source's folder is no part of the source. */
    private Stream<FileStatus> children(FileSystem system, FileStatus folder) throws IOException {
        if (system instanceof RawLocalFileSystem local) {
            refuseUndecodableNames(local.pathToFile(folder.getPath()));
        }
        return Arrays.stream(system.listStatus(folder.getPath()))
                .filter(entry -> !IgnoredFiles.is(entry) && !entry.getPath().equals(lakeRoot));
    }

    /** Java cannot open a file whose name is not in the locale's encoding, and Hadoop leaves it out without a word. */
    private static void refuseUndecodableNames(File folder) {
        for (String name : Objects.requireNonNullElse(folder.list(), new String[0])) {
            boolean replaced = name.contains("\uFFFD") || name.contains("?");
            if (replaced && !name.startsWith(".") && !new File(folder, name).exists()) {
                throw TableFailure.input("Cannot read " + new File(folder, name)
                        + ": its name is not in this locale's encoding; rename it, or run with LC_ALL=C.UTF-8");
            }
        }
    }

    private static List<SourceFile.FolderValue> folderValues(Path file, int baseDepth) {
        List<SourceFile.FolderValue> values = new ArrayList<>();
        for (Path folder = file.getParent(); folder.depth() > baseDepth; folder = folder.getParent()) {
            String[] parts = folder.getName().split("=", 2);
            if (parts.length == 2 && !parts[0].isBlank()) {
                String column = TextNormalizer.tidy(ExternalCatalogUtils.unescapePathName(parts[0]));
                boolean none = parts[1].isEmpty() || parts[1].equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME());
                values.add(
                        0,
                        new SourceFile.FolderValue(
                                ColumnNames.distinct(List.of(column), SourceColumns.RESERVED)
                                        .get(0),
                                none ? null : ExternalCatalogUtils.unescapePathName(parts[1])));
            }
        }
        return List.copyOf(values);
    }

    private static boolean hasWildcard(Path path) {
        return WILDCARD.matcher(path.toUri().getPath()).find();
    }

    private static Optional<FileStatus> status(FileSystem system, Path path) throws IOException {
        try {
            return Optional.of(system.getFileStatus(path));
        } catch (FileNotFoundException absent) {
            return Optional.empty();
        }
    }

    private static Optional<Long> time(ReaderOptions options, String name, ZoneId zone) {
        return options.parsed(
                name,
                "a time such as 2026-03-01T00:00:00",
                text -> LocalDateTime.parse(text).atZone(zone).toInstant().toEpochMilli());
    }
}
