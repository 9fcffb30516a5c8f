package dev.medallion.engine.storage.state;

import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.hash.Hashing;
import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.TextNormalizer;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one erasure, as salted digests.
 *
 * @param column the table's column that has them
 * @param sourceColumn the source's column that it comes from, if it comes from one
 * @param isNumber whether that column is a number, so that any spelling of one is the same key
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record KeyDigests(
        String column, @Nullable String sourceColumn, boolean isNumber, String salt, Set<String> digests)
        implements Serializable {
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d{1,40}(\\.\\d{0,40})?([eE][-+]?\\d{1,2})?");
    private static final Pattern SEPARATOR = Pattern.compile("[,;\\t|\"'{}\\[\\]<>=:\\r\\n]");

    /** What to remember of a key: its text, and the number that a later table may make of it. */
    public List<String> digestsOf(String key) {
        return Stream.concat(Stream.of(ofText(key)), ofNumber(key).stream()).toList();
    }

    private String ofText(String value) {
        return digest("text " + Normalizer.normalize(TextNormalizer.trim(value), Normalizer.Form.NFC));
    }

    private Optional<String> ofNumber(String value) {
        return Optional.of(TextNormalizer.trim(value))
                .filter(NUMBER.asMatchPredicate())
                .map(number -> digest(
                        "number " + new BigDecimal(number).stripTrailingZeros().toPlainString()));
    }

    private String digest(String value) {
        return Hashing.sha256().hashString(salt + value, StandardCharsets.UTF_8).toString();
    }

    // As text, 007 and 7 are two people.
    private boolean has(@Nullable String value, boolean asNumber) {
        return value != null
                && (digests.contains(ofText(value))
                        || ((asNumber || isNumber)
                                && ofNumber(value).filter(digests::contains).isPresent()));
    }

    /** True for the rows that have one of the keys in any of these columns. A column that they lack has none. */
    public Column in(Dataset<Row> rows, Collection<String> columns) {
        return columns.stream()
                .flatMap(name -> Columns.lookUp(rows, name).stream())
                .map(name -> {
                    boolean asNumber = rows.schema().apply(name).dataType() instanceof NumericType;
                    return test(
                            value -> has(value, asNumber), Columns.column(name).cast("string"));
                })
                .reduce(lit(false), Column::or);
    }

    /** True for a JSON object that has a key in one of these fields, and for any other text that has one between separators. */
    public Column inRecord(Column record, Collection<String> fields) {
        var names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        names.addAll(fields);
        return test(
                text -> text != null
                        && object(text)
                                .map(json -> json.propertyStream()
                                        .anyMatch(field -> names.contains(field.getKey())
                                                && has(
                                                        field.getValue().asText(),
                                                        field.getValue().isNumber())))
                                .orElseGet(() -> SEPARATOR
                                        .splitAsStream(text)
                                        .flatMap(part -> Stream.concat(Stream.of(part), Stream.of(part.split(" "))))
                                        .anyMatch(part -> has(part, false))),
                record);
    }

    private static Optional<JsonNode> object(String text) {
        try {
            return Optional.of(ApiJson.MAPPER
                            .reader()
                            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                            .readTree(text))
                    .filter(JsonNode::isObject);
        } catch (JsonProcessingException e) {
            return Optional.empty();
        }
    }

    private static Column test(UDF1<@Nullable String, Boolean> test, Column value) {
        return functions.udf(test, DataTypes.BooleanType).apply(value);
    }
}
