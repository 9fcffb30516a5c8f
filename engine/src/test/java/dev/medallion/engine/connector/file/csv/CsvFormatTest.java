package dev.medallion.engine.connector.file.csv;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.engine.SharedData;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.file.bytes.TextEncoding;
import dev.medallion.engine.connector.file.record.OneFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CsvFormatTest {
    private static final String CLEAN = "id,name,price\n1,Zoë,9.50\n2,\"Smith, Ann\",12\n";
    private static final String TABLE = "id|name|price\n1|Zoë|9.50\n2|Smith, Ann|12";
    private static final Charset WESTERN = Charset.forName("windows-1252");

    @TempDir
    Path folder;

    static Stream<Arguments> savedOtherwise() throws IOException {
        String tabs = "id\tname\tprice\r\n1\tZoë\t9.50\r\n2\tSmith, Ann\t12\r\n";
        return Stream.of(
                arguments("as it is", utf8(CLEAN), ""),
                arguments("byte-order mark", utf8("\uFEFF" + CLEAN), ""),
                arguments("UTF-16LE", ("\uFEFF" + CLEAN).getBytes(UTF_16LE), "UTF-16LE"),
                arguments("UTF-16BE", ("\uFEFF" + CLEAN).getBytes(UTF_16BE), "UTF-16BE"),
                arguments("UTF-16 without a mark", CLEAN.getBytes(UTF_16LE), "UTF-16LE"),
                arguments("UTF-32", ("\uFEFF" + CLEAN).getBytes("UTF-32LE"), "UTF-32LE"),
                arguments("Excel's Unicode text", ("\uFEFF" + tabs).getBytes(UTF_16LE), "separator tab"),
                arguments("windows-1252", CLEAN.getBytes(WESTERN), "windows-1252"),
                arguments("CRLF", utf8(CLEAN.replace("\n", "\r\n")), ""),
                arguments("CR", utf8(CLEAN.replace("\n", "\r")), ""),
                arguments("mixed line ends", utf8(CLEAN.replaceFirst("\n", "\r\r\n")), ""),
                arguments("no last line break", utf8(CLEAN.strip()), ""),
                arguments("DOS end of file", utf8(CLEAN + "\u001a"), ""),
                arguments("semicolons", utf8(tabs.replace('\t', ';')), "separator ';'"),
                arguments("pipes", utf8(tabs.replace('\t', '|')), "separator '|'"),
                arguments("sep= line", utf8("sep=~\r\n" + tabs.replace('\t', '~')), "separator '~'"),
                arguments(
                        "all quoted",
                        utf8("\"id\",\"name\",\"price\"\n\"1\",\"Zoë\",\"9.50\"\n\"2\",\"Smith, Ann\",\"12\"\n"),
                        ""),
                arguments(
                        "space after separator",
                        utf8("id, name, price\n1, Zoë, 9.50\n2, \"Smith, Ann\", 12\n"),
                        "a space after"),
                arguments("title", utf8("Sales\n" + CLEAN), "1 line above"),
                arguments("padded title", utf8("Sales,,\n,,\n" + CLEAN), "2 lines above"),
                arguments("title with commas", utf8("Sales of May, June, July, August\n\n" + CLEAN), "2 lines above"),
                arguments("export details", utf8("Exported,2026-03-01\nBy,Ann\n" + CLEAN), "2 lines above"),
                arguments("comments", utf8("# Exported: today\n# Source: shop\n" + CLEAN), "2 lines above"),
                arguments("title over semicolons", utf8("Sales, net\n" + tabs.replace('\t', ';')), "separator ';'"),
                arguments("empty rows", utf8("\n" + CLEAN.replace("\n", "\n\n,,\n  \n")), ""),
                arguments("trailing separators", utf8(CLEAN.replace("\n", ",\n")), ""),
                arguments(
                        "trailing separators in rows",
                        utf8(CLEAN.replace("50\n", "50,\n").replace("12\n", "12,,\n")),
                        ""),
                arguments("trailing separator in header", utf8(CLEAN.replaceFirst("\n", ",\n")), ""),
                arguments("padded header", utf8(CLEAN.replace("id,name,", " id ,name\u00a0,")), ""),
                arguments("gzip", packed("gz"), ""),
                arguments("bzip2", packed("bzip2"), ""),
                arguments("zstd", packed("zstd"), ""),
                arguments("xz", packed("xz"), ""),
                arguments("zip", zip("__MACOSX/._a.csv", "a.csv"), ""));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("savedOtherwise")
    void givesTheTableOfTheCleanFile(String kind, byte[] bytes, String finding) {
        OneFile file = OneFile.csv(folder, bytes);
        assertThat(file.table()).isEqualTo(TABLE);
        assertThat(String.join("; ", file.findings())).contains(finding);
        assertThat(file.findings().isEmpty()).isEqualTo(finding.isEmpty());
    }

    static Stream<Arguments> tables() {
        return Stream.of(
                arguments("a,b\n\"say \"\"hi\"\"\",\"x\r\ny\"\n", "a|b\nsay \"hi\"|x\r\ny"),
                arguments("a,b\n\"C:\\dir\\\",x\n\"D:\\\",y\n", "a|b\nC:\\dir\\|x\nD:\\|y"),
                arguments("a,b\n\"say \\\"hi\\\", C:\\\\\",x\n", "a|b\nsay \"hi\", C:\\|x"),
                arguments("a,b\n5\" pipe,\"Weird Al\" Y\n", "a|b\n5\" pipe|\"Weird Al\" Y"),
                arguments("a,b\n 007 ,\"\"\n", "a|b\n 007 |null"),
                arguments("Unit Price (€),a.b,`c`\n1,2,3\n", "Unit Price (€)|a.b|`c`\n1|2|3"),
                arguments("a,A,a_2,,_run_id\n1,2,3,4,5\n", "a|A_3|a_2|_c3|_run_id_2\n1|2|3|4|5"),
                arguments("Cafe\u0301,b\n1,2\n", "Café|b\n1|2"),
                arguments(",name\n0,Ann\n1,Bob\n", "_c0|name\n0|Ann\n1|Bob"),
                arguments("a,,c\nx,y,z\nu,v,w\n", "a|_c1|c\nx|y|z\nu|v|w"),
                arguments("Who,,What,\nid,name,item,qty\n1,Ann,pen,2\n", "id|name|item|qty\n1|Ann|pen|2"),
                arguments("Exported,2026-03-01\n\nid,qty\n1,2\n", "id|qty\n1|2"),
                arguments("Sales\nregion,2024,2025\nNorth,1,2\n", "region|2024|2025\nNorth|1|2"),
                arguments("name;price\npen;1,5\nink;2,5\n", "name|price\npen|1,5\nink|2,5"),
                arguments("id,tags\n1,a;b;c\n2,d;e;f\n", "id|tags\n1|a;b;c\n2|d;e;f"),
                arguments("Customers\nname,city\nAnn,Rome\n", "name|city\nAnn|Rome"),
                arguments("name\nAnn\nBob\n", "name\nAnn\nBob"),
                arguments("note\na;b\nplain\nmore\n", "note\na;b\nplain\nmore"),
                arguments("a;b\n", "a|b"),
                arguments("", ""),
                arguments("\uFEFF\n\n", ""),
                arguments("a,b,c\n1,2\n3,4\n5,6,7\n8,9,10,11\n", "a|b|c\n1|2|null\n3|4|null\n5|6|7\n!8,9,10,11"),
                arguments("a,b,c\n1,2\n5,6,7\n", "a|b|c\n!1,2\n5|6|7"),
                arguments("a,b,c\n1,2\n3,4\n5,6,\n", "a|b|c\n!1,2\n!3,4\n5|6|null"),
                arguments("id,note,n\n1,two\nlines,2\n2,x,3\n", "id|note|n\n!1,two\n!lines,2\n2|x|3"),
                arguments("# a note, with a comma\n".repeat(400) + "year,ppm\n1958,315\n", "year|ppm\n1958|315"),
                arguments("# a note\n".repeat(9000) + "year,ppm\n1958,315\n", "year|ppm\n1958|315"),
                arguments("# by hand\n# x,y\n1,2\n", "# x|y\n1|2"),
                arguments(
                        "# Source: office;;\n# Charset: UTF-8;;\nColumn;1;2\nState;Area;People\nA;21;282\n",
                        "State|Area|People\nA|21|282"),
                arguments("A title\n".repeat(150) + "id,v\n1,a\n2,b\n", "id|v\n1|a\n2|b"),
                arguments(
                        "name,,\nbolt,small,steel\nnut,large,brass\nscrew,small,steel\n",
                        "name|_c1|_c2\nbolt|small|steel\nnut|large|brass\nscrew|small|steel"),
                arguments("name,1,2,3\nAnn,7,5,9\n", "name|1|2|3\nAnn|7|5|9"),
                arguments("region,2024\nNorth,17\n", "region|2024\nNorth|17"),
                arguments("a,b\n1,2,3\n4,5,6\n", "a|b\n!1,2,3\n!4,5,6"),
                arguments("id,name,note\n1,Bob,\n2,Smith, Ann,\n", "id|name|note\n1|Bob|null\n!2,Smith, Ann,"),
                arguments("a,b\n1,\"open\n2,x\n3,\"y\"\n4,z\n", "a|b\n!1,\"open\n2,x\n3,\"y\"\n4|z"),
                arguments("a,b\n1,2\n\uFEFFa,b\n3,4\n", "a|b\n1|2\n!\uFEFFa,b\n3|4"),
                arguments("```csv\na,b\n1,2\n```", "a|b\n1|2\n!```"));
    }

    @ParameterizedTest
    @MethodSource("tables")
    void reads(String text, String table) {
        assertThat(OneFile.csv(folder, utf8(text)).table()).isEqualTo(table);
    }

    static Stream<Arguments> refusals() throws IOException {
        byte[] gzip = packed("gz");
        byte[] noise = new byte[2000];
        new Random(1).nextBytes(noise);
        return Stream.of(
                arguments(utf8("a,b\n1,\"open"), "cut off"),
                arguments(utf8("a,b,c\n1,2,3\n4,5"), "cut off"),
                arguments(Arrays.copyOf(gzip, gzip.length - 12), "cut off"),
                arguments(Arrays.copyOf(("\uFEFF" + CLEAN).getBytes(UTF_16LE), 41), "cut off"),
                arguments(noise, "binary data"),
                arguments(new byte[500], "binary data"),
                arguments(utf8("<!DOCTYPE html><html>Not found</html>"), "web page"),
                arguments(utf8("{\"a\": 1, \"b\": 2}\n"), "JSON"),
                arguments(zip("[Content_Types].xml"), "format: excel"),
                arguments(zip("a.csv", "b.csv"), "several files"),
                arguments("a,b\n1,Москва\n".getBytes("windows-1251"), "option encoding"),
                arguments("a,b\n1,東京都\n".getBytes("Shift_JIS"), "option encoding"),
                arguments(utf8("name;price, net\npen;1,5\n"), "option sep"),
                arguments(utf8("name\nSmith, Ann\nDoe, Jo\n"), "option skipRows"),
                arguments(utf8("tags\na|b|c\nd|e|f\n"), "option skipRows"),
                arguments(utf8(",x,x,y,y\n,min,max,min,max\nk,,,,\na,1,2,4,5\nb,3,3,6,6\n"), "option skipRows"),
                arguments(utf8("id,,,\nann,x,y,z\nbob,p,q,r\n"), "option skipRows"),
                arguments(utf8("Oak,A,7065\nElm,A,2604\n"), "option header"),
                arguments(utf8("Oak,2001,2002\nElm,1999,2004\n"), "option header"),
                arguments(
                        utf8(
                                "ID,Seen?,Which?,,,,,,Age\n,Response,I,II,III,IV,V,VI,Response\n1,Yes,I,II,III,IV,V,VI,18\n2,No,I,II,III,IV,V,VI,30\n"),
                        "option skipRows"),
                arguments(
                        utf8("Nr;Area;Votes;;;\n;;first;;second;\n;;final;before;final;before\n1;North;9;8;9;8\n"),
                        "option skipRows"),
                arguments("id,t\n1,it’s a “café”\n".getBytes("x-MacRoman"), "MacRoman"),
                arguments("id,t\n1,Zürich\n2,café\n".getBytes("x-MacRoman"), "MacRoman"),
                arguments(utf8("1,Ann\n2,Bob\n"), "option header"));
    }

    @ParameterizedTest(name = "{index}: {1}")
    @MethodSource("refusals")
    void namesTheFileAndTheCause(byte[] bytes, String cause) {
        assertThatThrownBy(() -> OneFile.csv(folder, bytes))
                .isInstanceOf(TableFailure.class)
                .hasMessageContaining(folder.resolve("data").toString())
                .hasMessageContaining(cause);
    }

    @Test
    void optionsWinOverDetection() throws IOException {
        assertThat(table("a;b,c\n1;2,3\n", "sep", ";")).isEqualTo("a|b,c\n1|2,3");
        assertThat(table("a||b\n1|x||2\n", "DELIMITER", "||")).isEqualTo("a|b\n1|x|2");
        assertThat(table("a\tb\n1\t2\n", "sep", "\\t")).isEqualTo("a|b\n1|2");
        assertThat(table("1,Ann\n2,Bob\n", "header", "false")).isEqualTo("_c0|_c1\n1|Ann\n2|Bob");
        assertThat(table("1,2\n3,4\n", "header", "true")).isEqualTo("1|2\n3|4");
        assertThat(table("x,\"y\na,b\n1,2\n", "skipRows", "1")).isEqualTo("a|b\n1|2");
        assertThat(table("Sales,,\na,b,c\n", "skipRows", "0")).isEqualTo("Sales|_c1|_c2\na|b|c");
        assertThat(table("a,b\n\"x,y\n", "quote", "")).isEqualTo("a|b\n\"x|y");
        assertThat(table("a,b\n\"x,y\n1,2\n", "multiLine", "false")).isEqualTo("a|b\n!\"x,y\n1|2");
        assertThat(table("a,b\n#no\n-,x\n", "comment", "#", "nullValue", "-")).isEqualTo("a|b\nnull|x");
        assertThat(table("a, b\n1, 2\n", "ignoreLeadingWhiteSpace", "false")).isEqualTo("a|b\n1| 2");
        assertThat(table("a,b\n1\n2,3\n", "mode", "dropMalformed")).isEqualTo("a|b\n2|3");
        assertThatThrownBy(() -> table("a,b\n1\n2,3\n", "mode", "FAILFAST"))
                .hasMessageContaining("byte 6 is malformed");
        for (String charset : List.of("windows-1251", "Shift_JIS")) {
            assertThat(OneFile.csv(folder, "a,b\n1,Москва\n".getBytes(charset), "encoding", charset)
                            .rows())
                    .containsExactly("1|Москва");
        }
    }

    @Test
    void whatLiesBeyondTheSampleIsStillReadRight() throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.write(utf8("a,b,\n" + "1,Zoë,\n".repeat(20_000) + "2,\"two\nlines\",late\n3,\"say \\\"hi\\\" now\",\n"));
        file.write("4,José,\n".getBytes(WESTERN));
        OneFile read = OneFile.csv(folder, file.toByteArray());
        assertThat(read.rows())
                .endsWith("1|Zoë|null", "2|two\nlines|late", "!3,\"say \\\"hi\\\" now\",", "4|José|null");
        assertThat(read.findings()).containsExactly(TextEncoding.STRAY_BYTES);
    }

    @Test
    void aSecondRowOfNamesIsPointedOut() {
        assertThat(OneFile.csv(folder, utf8("Price,Close\nTicker,AAPL\n2024-01-02,185.6\n"))
                        .findings())
                .singleElement()
                .asString()
                .contains("a second row of names");
        assertThat(OneFile.csv(folder, utf8("show,season,week_1,week_2\nshow,season,1,2\nx,13,R,E\n"))
                        .findings())
                .singleElement()
                .asString()
                .contains("a second row of names");
        assertThat(OneFile.csv(folder, utf8("area,jobs\nSpringfield,**\nAkron,120\n"))
                        .findings())
                .isEmpty();
    }

    @Test
    void shortRowsAreReadWhenAnOptionSaysSo() {
        assertThat(table("a,b\n1\n2,3\n", "nullPadding", "true")).isEqualTo("a|b\n1|null\n2|3");
        assertThat(table("a,b\n1\n2,3\n", "mode", "PERMISSIVE")).isEqualTo("a|b\n1|null\n2|3");
        assertThat(table("a,b,c\n1,2\n3,4\n", "nullPadding", "false")).isEqualTo("a|b|c\n!1,2\n!3,4");
    }

    @Test
    void windows1252ThatIsUtf8ByChanceStaysWindows1252() {
        assertThat(OneFile.csv(folder, "a,b\nKöln,Spaß“\nZoë,été\u00a0»\n".getBytes(WESTERN))
                        .rows())
                .containsExactly("Köln|Spaß“", "Zoë|été\u00a0»");
    }

    @Test
    void refusesARecordPastTheLimit() {
        byte[] bytes = utf8("a,b\n1,2\n3,\"" + "x".repeat(5000) + "\"\n");
        assertThatThrownBy(() -> OneFile.csv(folder, bytes, "maxRecordSize", "4k"))
                .hasMessageContaining("record at byte 8")
                .hasMessageContaining("maxRecordSize");
        assertThat(OneFile.csv(folder, bytes, "maxRecordSize", "5k").rows()).hasSize(2);
    }

    @Test
    void aSchemaMatchesByNameAndElseByPosition() {
        for (String text : List.of("NAME,Id\nAnn,1\nBob,x\n", "nr,who\n1,Ann\nx,Bob\n", "1,Ann\nx,Bob\n")) {
            List<String> rows = OneFile.read(folder, utf8(text), "id INT, name STRING", CsvFormat::new)
                    .rows();
            assertThat(rows).hasSize(2).startsWith("1|Ann");
            assertThat(rows.get(1)).startsWith("!");
        }
        assertThatThrownBy(() -> OneFile.read(folder, utf8("d\n03/04/2025\n"), "d DATE", CsvFormat::new))
                .hasMessageContaining("dateFormat");
        assertThat(OneFile.read(folder, utf8("n;m\n1.234;1\n"), "n DOUBLE", CsvFormat::new, "locale", "de-DE")
                        .rows())
                .containsExactly("1234.0");
    }

    @Test
    void inferSchemaKeepsLeadingZeros() {
        OneFile file = OneFile.csv(folder, utf8("a,b,c,d\n1,1,007,true\n2,2.5,8,\n"), "inferSchema", "true");
        assertThat(file.schema().simpleString()).isEqualTo("struct<a:bigint,b:double,c:string,d:boolean>");
        assertThat(file.rows()).containsExactly("1|1.0|007|true", "2|2.5|8|null");
    }

    @Test
    void readsCsvSpectrumWithNoOptions() throws IOException {
        try (Stream<Path> files = Files.list(SharedData.folder("csv-spectrum"))) {
            List<Path> cases =
                    files.filter(file -> file.toString().endsWith(".csv")).toList();
            assertThat(cases).isNotEmpty();
            for (Path csv : cases) {
                JsonNode expected = new ObjectMapper()
                        .readTree(Path.of(csv.toString().replaceAll("csv$", "json"))
                                .toFile());
                OneFile read = OneFile.csv(folder, Files.readAllBytes(csv));
                assertThat(List.of(read.schema().fieldNames()))
                        .isEqualTo(expected.get(0)
                                .propertyStream()
                                .map(Map.Entry::getKey)
                                .toList());
                assertThat(read.rows())
                        .as(csv.toString())
                        .isEqualTo(expected.valueStream()
                                .map(row -> row.valueStream()
                                        .map(cell -> cell.asText().isEmpty() ? "null" : cell.asText())
                                        .collect(Collectors.joining("|")))
                                .toList());
            }
        }
    }

    private String table(String text, String... options) {
        return OneFile.csv(folder, utf8(text), options).table();
    }

    private static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }

    private static byte[] packed(String codec) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(codec, bytes)) {
            out.write(utf8(CLEAN));
        }
        return bytes.toByteArray();
    }

    private static byte[] zip(String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (String name : names) {
                out.putNextEntry(new ZipEntry(name));
                out.write(utf8(CLEAN));
            }
        }
        return bytes.toByteArray();
    }
}
