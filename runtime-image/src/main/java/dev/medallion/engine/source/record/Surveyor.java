package dev.medallion.engine.source.record;

import dev.medallion.engine.source.file.SourceFile;
import dev.medallion.engine.source.file.Stretch;
import dev.medallion.engine.source.file.Workers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds where the records of each stretch start. All stretches are surveyed at once on the guess that their first line
 * break ends a record. Where the stretch before disagrees, the break was inside quotes, and the stretch is done again.
 */
final class Surveyor {
    private Surveyor() {}

    /** The pieces of each file, in order. */
    static List<List<Piece>> survey(List<TextFile> files, TextAccess access, Workers workers) {
        long size = workers.splitSize(
                files.stream().mapToLong(file -> file.source().length()).sum());
        List<Survey.Request> requests = new ArrayList<>();
        for (TextFile file : files) {
            SourceFile source = file.source();
            for (Stretch stretch : file.isSplittable() ? Stretch.split(source, size) : List.of(Stretch.whole(source))) {
                Long start = stretch.from() == 0 ? Long.valueOf(file.layout().dataStart()) : null;
                requests.add(new Survey.Request(file, stretch, start));
            }
        }
        Map<SourceFile, TreeMap<Long, Piece>> pieces = new LinkedHashMap<>();
        while (!requests.isEmpty()) {
            List<Survey> surveys =
                    workers.map(requests, request -> request.stretch().length(), request -> Survey.of(request, access));
            for (int i = 0; i < surveys.size(); i++) {
                Stretch stretch = requests.get(i).stretch();
                pieces.computeIfAbsent(stretch.file(), file -> new TreeMap<>())
                        .put(stretch.from(), new Piece(requests.get(i).file(), stretch, surveys.get(i)));
            }
            requests = pieces.values().stream()
                    .flatMap(ofFile -> corrections(ofFile.values()).stream())
                    .toList();
        }
        return pieces.values().stream()
                .map(ofFile -> List.copyOf(ofFile.values()))
                .toList();
    }

    /** The first correction of a file is certain, so every round settles at least one more stretch. */
    private static List<Survey.Request> corrections(Collection<Piece> pieces) {
        List<Survey.Request> corrections = new ArrayList<>();
        Survey before = null;
        for (Piece piece : pieces) {
            if (before != null && before.next() != piece.survey().start()) {
                corrections.add(new Survey.Request(piece.file(), piece.stretch(), before.next()));
                before = null;
            } else if (piece.survey().problem() == null) {
                before = piece.survey();
            } else {
                break;
            }
        }
        return corrections;
    }
}
