package dev.medallion.benchmark;

/** Prints each figure beside its target. */
final class Scores {
    private boolean allMet = true;

    void ratio(String what, double subject, double baseline, double target) {
        atMost("%s: %,.1f / %,.1f".formatted(what, subject, baseline), subject / baseline, target);
    }

    void atMost(String what, double figure, double target) {
        allMet &= figure <= target;
        System.out.printf(
                "%s = %.2f, target at most %.2f: %s%n", what, figure, target, figure <= target ? "met" : "MISSED");
    }

    void compare(String what, double subject, double baseline) {
        System.out.printf("%s: %,.1f / %,.1f = %.2f%n", what, subject, baseline, subject / baseline);
    }

    boolean areAllMet() {
        return allMet;
    }

    static <T> void requireEqual(String what, T one, T other) {
        if (!one.equals(other)) {
            throw new IllegalStateException(what + " differ: " + one + " and " + other);
        }
    }
}
