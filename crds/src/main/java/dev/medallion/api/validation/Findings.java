package dev.medallion.api.validation;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Gathers the problems found below one field. */
record Findings(String field, List<Problem> problems) {
    Findings at(String child) {
        return new Findings(field + "." + child, problems);
    }

    Findings at(String list, int index) {
        return at(list + "[" + index + "]");
    }

    void require(boolean holds, String message) {
        if (!holds) {
            problems.add(new Problem(field, message));
        }
    }

    void requireEntries(@Nullable List<String> list) {
        require(list == null || !list.isEmpty(), "is empty; add an entry");
    }

    /** Requires that no name is given twice, whatever its letter case. */
    void requireDistinct(List<String> names) {
        var seen = new HashSet<String>();
        names.forEach(name -> require(
                seen.add(name.toLowerCase(Locale.ROOT)), "'" + name + "' is given twice; rename or remove one"));
    }
}
