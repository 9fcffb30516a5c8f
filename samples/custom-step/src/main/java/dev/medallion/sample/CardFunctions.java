package dev.medallion.sample;

import dev.medallion.extension.SqlFunctions;
import org.apache.spark.sql.UDFRegistration;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Adds {@code has_check_digit(text)}, the Luhn test of a card number. */
public final class CardFunctions implements SqlFunctions {
    @Override
    public void register(UDFRegistration functions) {
        functions.register(
                "has_check_digit", (UDF1<String, Boolean>) CardFunctions::hasCheckDigit, DataTypes.BooleanType);
    }

    private static boolean hasCheckDigit(@Nullable String number) {
        if (number == null || !number.matches("[0-9]+")) {
            return false;
        }
        int total = 0;
        for (int place = 0; place < number.length(); place++) {
            int weighted = (number.charAt(number.length() - 1 - place) - '0') * (1 + place % 2);
            total += weighted / 10 + weighted % 10;
        }
        return total % 10 == 0;
    }
}
