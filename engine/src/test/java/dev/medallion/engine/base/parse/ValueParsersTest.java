package dev.medallion.engine.base.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.time.ZoneId;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueParsersTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            int           | 007            |            | 7
            int           | +3.0           |            | 3
            int           | 3,0            |            | 3
            int           | 3.7            |            |
            int           | 3.125          |            |
            int           | 1e3            |            | 1000
            int           | 1,234          |            | 1234
            int           | 1,000          |            | ask
            int           | 1.000          |            | ask
            int           | 1.000          | #.##0      | 1000
            int           | 1,000          | #,##0      | 1000
            int           | 1.234.567      |            | 1234567
            int           | 12,34,567      |            | 1234567
            int           | 2147483648     |            |
            int           | 1,23,4         |            |
            int           | -              |            |
            int           | 0x10           |            |
            bigint        | 9223372036854775807 |       | 9223372036854775807
            decimal(10,2) | 1,234.5        |            | 1234.50
            decimal(10,2) | 1.234,5        |            | 1234.50
            decimal(10,2) | 1 234,5        |            | 1234.50
            decimal(10,2) | 1'234.50       |            | 1234.50
            decimal(10,2) | 12,5           |            | 12.50
            decimal(10,2) | 0,125          |            | 0.13
            decimal(10,2) | 1,234          |            | ask
            decimal(10,2) | 1.500          |            | ask
            decimal(10,2) | 0.500          |            | 0.50
            decimal(10,2) | 1234.500       |            | 1234.50
            decimal(10,2) | 19.999         |            | 20.00
            decimal(10,2) | 1.500          | 0.00       | 1.50
            decimal(10,3) | 1.500          |            | 1.500
            decimal(10,3) | 1,234          | 0,00       | 1.234
            decimal(10,2) | 1.234          | #.##0,00   | 1234.00
            decimal(10,2) | 12.5           | #.##0,00   |
            decimal(10,2) | -$1,200.50     | $#,##0.00  | -1200.50
            decimal(10,2) | $5             |            |
            decimal(10,2) | (12.50)        |            | -12.50
            decimal(10,2) | 12.50-         |            | -12.50
            decimal(10,2) | −１２.５        |            | -12.50
            decimal(4,2)  | 100            |            |
            decimal(4,2)  | 1e999999999    |            |
            decimal(4,2)  | NaN            |            |
            double        | 8.949          |            | 8.949
            double        | .5             |            | 0.5
            double        | 1.5E+03        |            | 1500.0
            double        | -Infinity      |            | -Infinity
            double        | 1e999          |            |
            double        | 1d             |            |
            boolean       | YES            |            | true
            boolean       | n              |            | false
            boolean       | 2              |            |
            date          | 2025-03-04     |            | 2025-03-04
            date          | 2025/3/4       |            | 2025-03-04
            date          | 20250304       |            | 2025-03-04
            date          | 2025-03-04 00:00:00 |       | 2025-03-04
            date          | 31/01/2025     |            | 2025-01-31
            date          | 1/31/2025      |            | 2025-01-31
            date          | 04.04.2025     |            | 2025-04-04
            date          | 03/04/2025     |            | ask
            date          | 03.04.2025     |            | ask
            date          | 31/01/25       |            | ask
            date          | 4 Mar 2025     |            | 2025-03-04
            date          | 04-MAR-2025    |            | 2025-03-04
            date          | Tuesday, March 4th, 2025 |  | 2025-03-04
            date          | 2025-02-30     |            |
            date          | 31/31/2025     |            |
            date          | 45720          |            |
            date          | 45720          | excel      | 2025-03-04
            date          | 3/4/2025       | dd/MM/yyyy | 2025-04-03
            date          | 03/04/25       | MM/dd/yy   | 2025-03-04
            date          | 1/11/99        | MM/dd/yy   | 2099-01-11
            date          | 1/11/99        | MM/dd/yy{1950} | 1999-01-11
            date          | 1/11/49        | MM/dd/yy{1950} | 2049-01-11
            date          | 2/29/00        | MM/dd/yy{1900} |
            date          | 250304         | yy{1900}MMdd | 1925-03-04
            date          | 1/11/1999      | MM/dd/yy{1950} |
            date          | 31/02/2025     | dd/MM/yyyy |
            date          | 01/31/2025     | dd/MM/yyyy |
            date          | 2025-03-04     | dd/MM/yyyy | 2025-03-04
            date          | 04032025       | ddMMyyyy   | 2025-03-04
            date          | mar 2025       | MMM yyyy   | 2025-03-01
            timestamp     | 2025-03-04 10:00:00 |       | 2025-03-04T09:00:00Z
            timestamp     | 2025-03-04T10:00:00Z |      | 2025-03-04T10:00:00Z
            timestamp     | 2025-03-04T10:00:00.25+02:00 | | 2025-03-04T08:00:00.250Z
            timestamp     | 2025-03-04 10:00:00 UTC |   | 2025-03-04T10:00:00Z
            timestamp     | 2025-03-04 10:00:00 CST |   |
            timestamp     | Tue, 04 Mar 2025 10:00:00 GMT | | 2025-03-04T10:00:00Z
            timestamp     | 1/31/2025 12:05 AM |        | 2025-01-30T23:05:00Z
            timestamp     | 20250304T100000Z |          | 2025-03-04T10:00:00Z
            timestamp     | 2025-03-04 25:00:00 |       |
            timestamp     | 1741082400     |            | 2025-03-04T10:00:00Z
            timestamp     | 1741082400500  |            | 2025-03-04T10:00:00.500Z
            timestamp     | 86400          | epochSeconds | 1970-01-02T00:00:00Z
            timestamp     | 04.03.2025 9:30 | dd.MM.yyyy HH:mm | 2025-03-04T08:30:00Z
            timestamp     | 4/3/2025 1:30:00.5 pm | dd/MM/yyyy hh:mm:ss.SSS a | 2025-03-04T12:30:00.500Z
            timestamp     | 04.03.2025     | dd.MM.yyyy[ HH:mm] | 2025-03-03T23:00:00Z
            timestamp_ntz | 45720.5        | excel      | 2025-03-04T12:00
            """)
    void reads(String type, String text, String format, String expected) {
        ValueParser parser =
                ValueParsers.of(DataType.fromDDL(type), format, BERLIN).orElseThrow();
        if ("ask".equals(expected)) {
            assertThatThrownBy(() -> parser.read(text))
                    .isInstanceOf(AmbiguousValueException.class)
                    .hasMessageContaining(text);
        } else {
            assertThat(Objects.toString(parser.read(text), null)).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "4/3/99",
                "04.03.99 9:30",
                "04-MAR-99",
                "4 Mar 99",
                "04Mar99",
                "Mar 4, 99",
                "4 March 99 9:30 PM",
                "Thu, 4 Mar 99",
                "Thursday, March 4th, 99"
            })
    void theFormatThatIsOfferedForATwoDigitYearReadsIt(String text) {
        var doubt = catchThrowableOfType(
                AmbiguousValueException.class,
                () -> ValueParsers.of(DataTypes.DateType, null, BERLIN)
                        .orElseThrow()
                        .read(text));

        assertThat(doubt.formats()).endsWith("(for years from 1950 to 2049)");
        assertThat(ValueParsers.of(DataTypes.DateType, doubt.choices().get(0), BERLIN)
                        .orElseThrow()
                        .read(text))
                .hasToString("1999-03-04");
    }

    @ParameterizedTest
    @CsvSource({
        "date,dd/MM/yy{50}",
        "date,dd/MM/yyyy{1950}",
        "date,dd/mm/yyyy",
        "date,YYYY-MM-DD",
        "date,yyyy-MM-DD",
        "timestamp,yyyy-MM-dd hh:mm",
        "date,%Y-%m-%d",
        "double,#.###",
        "double,money",
        "boolean,Y/N"
    })
    void refusesAFormatThatWouldMisreadEveryValue(String type, String format) {
        assertThatThrownBy(() -> ValueParsers.of(DataType.fromDDL(type), format, BERLIN))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void theFormatsItSuggestsReadTheValue() {
        String text = "3/4/2025 1:05 PM";
        ValueParser unsure =
                ValueParsers.of(DataTypes.TimestampNTZType, null, BERLIN).orElseThrow();
        String[] formats = ((AmbiguousValueException) catchThrowable(() -> unsure.read(text)))
                .formats()
                .replace("\"", "")
                .split(" or ");
        assertThat(Stream.of(formats)
                        .map(format -> ValueParsers.of(DataTypes.TimestampNTZType, format, BERLIN)
                                .orElseThrow()
                                .read(text)
                                .toString()))
                .containsExactly("2025-04-03T13:05", "2025-03-04T13:05");
    }
}
