package dev.medallion.api.table;

import java.util.Locale;

/** The layers, lowest first. */
public enum Layer {
    BRONZE,
    SILVER,
    GOLD;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
