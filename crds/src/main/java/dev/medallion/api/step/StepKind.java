package dev.medallion.api.step;

import java.util.List;
import java.util.Map;

/** What a step does. {@link Step} is the form in which it is written; all else works on this type. */
public sealed interface StepKind
        permits StepKind.Filter,
                StepKind.Select,
                StepKind.Derive,
                StepKind.Drop,
                StepKind.Rename,
                StepKind.Distinct,
                Dedupe,
                Join,
                Aggregate,
                Window,
                Pivot,
                StepKind.Union,
                StepKind.Intersect,
                StepKind.Except,
                Explode,
                StepKind.Flatten,
                ParseJson,
                StepKind.Sort,
                Repartition,
                StepKind.Sql,
                Custom,
                PythonStep {
    /** What a step needs to see in order to give a row. */
    enum Category {
        /** Gives one row for each row. */
        PROJECTION,
        /** Handles each row by itself, and gives any number of rows for it. */
        STATELESS,
        /** Under a watermark, remembers rows from one batch to the next. */
        STATEFUL,
        /** Needs all rows at once, so it cannot run under a watermark. */
        BLOCKING
    }

    Category category();

    <R> R accept(Visitor<R> visitor);

    /** The step's key in a pipeline file. */
    default String key() {
        String name = getClass().getSimpleName();
        return Character.toLowerCase(name.charAt(0)) + name.substring(1);
    }

    default boolean removesDuplicates() {
        return false;
    }

    default boolean usesArrivalOrder() {
        return false;
    }

    /** Whether the step's columns are known only once rows were read. */
    default boolean columnsDependOnRows() {
        return false;
    }

    /** Stands in for a switch over the kinds, which Java 17 lacks: a new kind does not compile until it is handled. */
    interface Visitor<R> {
        R filter(Filter step);

        R select(Select step);

        R derive(Derive step);

        R drop(Drop step);

        R rename(Rename step);

        R distinct(Distinct step);

        R dedupe(Dedupe step);

        R join(Join step);

        R aggregate(Aggregate step);

        R window(Window step);

        R pivot(Pivot step);

        R union(Union step);

        R intersect(Intersect step);

        R except(Except step);

        R explode(Explode step);

        R flatten(Flatten step);

        R parseJson(ParseJson step);

        R sort(Sort step);

        R repartition(Repartition step);

        R sql(Sql step);

        R custom(Custom step);

        R python(PythonStep step);
    }

    record Filter(String condition) implements StepKind {
        @Override
        public Category category() {
            return Category.STATELESS;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.filter(this);
        }
    }

    record Select(List<String> columns) implements StepKind {
        @Override
        public Category category() {
            return Category.PROJECTION;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.select(this);
        }
    }

    record Derive(List<String> definitions) implements StepKind {
        @Override
        public Category category() {
            return Category.PROJECTION;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.derive(this);
        }
    }

    record Drop(List<String> columns) implements StepKind {
        @Override
        public Category category() {
            return Category.PROJECTION;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.drop(this);
        }
    }

    record Rename(Map<String, String> names) implements StepKind {
        @Override
        public Category category() {
            return Category.PROJECTION;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.rename(this);
        }
    }

    record Distinct(boolean enabled) implements StepKind {
        @Override
        public Category category() {
            return enabled ? Category.STATEFUL : Category.STATELESS;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.distinct(this);
        }

        @Override
        public boolean removesDuplicates() {
            return enabled;
        }
    }

    record Union(String table) implements StepKind {
        @Override
        public Category category() {
            return Category.BLOCKING;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.union(this);
        }
    }

    record Intersect(String table) implements StepKind {
        @Override
        public Category category() {
            return Category.BLOCKING;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.intersect(this);
        }
    }

    record Except(String table) implements StepKind {
        @Override
        public Category category() {
            return Category.BLOCKING;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.except(this);
        }
    }

    record Flatten(List<String> columns) implements StepKind {
        @Override
        public Category category() {
            return Category.STATELESS;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.flatten(this);
        }
    }

    record Sort(List<String> keys) implements StepKind {
        @Override
        public Category category() {
            return Category.STATELESS;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.sort(this);
        }
    }

    record Sql(String query) implements StepKind {
        @Override
        public Category category() {
            return Category.STATEFUL;
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.sql(this);
        }
    }
}
