package dev.medallion.engine.storage.iceberg;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.servers.PostgresServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.NotAuthorizedException;
import org.apache.iceberg.hadoop.HadoopFileIO;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.apache.iceberg.rest.CatalogHandlers;
import org.apache.iceberg.rest.RESTCatalogProperties;
import org.apache.iceberg.rest.RESTResponse;
import org.apache.iceberg.rest.RESTSerializers;
import org.apache.iceberg.rest.requests.CreateNamespaceRequest;
import org.apache.iceberg.rest.requests.CreateTableRequest;
import org.apache.iceberg.rest.requests.RegisterTableRequest;
import org.apache.iceberg.rest.requests.UpdateTableRequest;
import org.apache.iceberg.rest.responses.ConfigResponse;
import org.apache.iceberg.rest.responses.ErrorResponse;
import org.apache.iceberg.rest.responses.LoadTableResponse;
import org.apache.iceberg.rest.responses.OAuthTokenResponse;
import org.apache.iceberg.shaded.com.fasterxml.jackson.annotation.JsonAutoDetect;
import org.apache.iceberg.shaded.com.fasterxml.jackson.annotation.PropertyAccessor;
import org.apache.iceberg.shaded.com.fasterxml.jackson.databind.DeserializationFeature;
import org.apache.iceberg.shaded.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.iceberg.shaded.com.fasterxml.jackson.databind.PropertyNamingStrategies;

/** Iceberg's own handlers of the REST protocol, on a JDBC catalog. It asks for an OAuth token. */
final class RestCatalogServer implements AutoCloseable {
    static final String CREDENTIAL = "pipeline:rest-Planted-55d2";
    private static final String TOKEN = UUID.randomUUID().toString();
    private static final ObjectMapper JSON = new ObjectMapper()
            .setVisibility(PropertyAccessor.FIELD, JsonAutoDetect.Visibility.ANY)
            .setPropertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    static {
        RESTSerializers.registerAll(JSON);
    }

    private final JdbcCatalog catalog;
    private final HttpServer server;

    /** What it adds to each table that it hands out. */
    final Map<String, String> vended = new HashMap<>();

    RestCatalogServer(String database, String warehouse, Configuration hadoop) throws IOException {
        catalog = (JdbcCatalog) CatalogUtil.buildIcebergCatalog(
                "rest",
                Map.of(
                        "type",
                        "jdbc",
                        "uri",
                        PostgresServer.shared().database(database).url(),
                        "jdbc.user",
                        "shop",
                        "jdbc.password",
                        PostgresServer.PASSWORD,
                        "warehouse",
                        warehouse,
                        "io-impl",
                        HadoopFileIO.class.getName()),
                hadoop);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/v1/", this::serve);
        server.start();
    }

    String uri() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private void serve(HttpExchange exchange) throws IOException {
        int status = 200;
        RESTResponse answer;
        try {
            answer = answer(exchange, new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
        } catch (RuntimeException e) {
            String kind = e.getClass().getSimpleName();
            status = Map.of(
                            "NotAuthorizedException",
                            401,
                            "NoSuchTableException",
                            404,
                            "NoSuchNamespaceException",
                            404,
                            "AlreadyExistsException",
                            409,
                            "CommitFailedException",
                            409)
                    .getOrDefault(kind, 400);
            answer = ErrorResponse.builder()
                    .responseCode(status)
                    .withType(kind)
                    .withMessage(String.valueOf(e.getMessage()))
                    .build();
        }
        try (exchange) {
            boolean isEmpty = answer == null || exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(isEmpty && status == 200 ? 204 : status, isEmpty ? -1 : 0);
            if (!isEmpty) {
                exchange.getResponseBody().write(JSON.writeValueAsBytes(answer));
            }
        }
    }

    private RESTResponse answer(HttpExchange exchange, String body) throws IOException {
        String[] path =
                exchange.getRequestURI().getPath().substring("/v1/".length()).split("/");
        if (path[0].equals("oauth") && body.contains(CREDENTIAL.split(":")[1])) {
            return OAuthTokenResponse.builder()
                    .withToken(TOKEN)
                    .withTokenType("bearer")
                    .setExpirationInSeconds(3600)
                    .build();
        }
        if (!("Bearer " + TOKEN).equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            throw new NotAuthorizedException("unknown client");
        }
        String route = exchange.getRequestMethod().replace("HEAD", "GET") + " " + path[0]
                + (path.length > 1 ? "/*" : "") + (path.length > 2 ? "/" + path[2] : "") + (path.length > 3 ? "/*" : "")
                + (path.length > 4 ? "/" + path[4] : "");
        Namespace space = path.length > 1 ? Namespace.of(path[1]) : null;
        TableIdentifier table = path.length > 3 ? TableIdentifier.of(space, path[3]) : null;
        return switch (route) {
            case "GET config" -> ConfigResponse.builder().build();
            case "POST namespaces" ->
                CatalogHandlers.createNamespace(catalog, JSON.readValue(body, CreateNamespaceRequest.class));
            case "GET namespaces/*" -> CatalogHandlers.loadNamespace(catalog, space);
            case "POST namespaces/*/register" ->
                CatalogHandlers.registerTable(catalog, space, JSON.readValue(body, RegisterTableRequest.class));
            case "POST namespaces/*/tables" -> {
                CreateTableRequest request = JSON.readValue(body, CreateTableRequest.class);
                yield request.stageCreate()
                        ? CatalogHandlers.stageTableCreate(catalog, space, request)
                        : CatalogHandlers.createTable(catalog, space, request);
            }
            case "GET namespaces/*/tables/*" ->
                LoadTableResponse.builder()
                        .withTableMetadata(
                                CatalogHandlers.loadTable(catalog, table, RESTCatalogProperties.SnapshotMode.ALL)
                                        .tableMetadata())
                        .addAllConfig(vended)
                        .build();
            case "POST namespaces/*/tables/*" ->
                CatalogHandlers.updateTable(catalog, table, JSON.readValue(body, UpdateTableRequest.class));
            case "DELETE namespaces/*/tables/*" -> {
                CatalogHandlers.dropTable(catalog, table);
                yield null;
            }
            case "POST namespaces/*/tables/*/metrics" -> null;
            default -> throw new UnsupportedOperationException(route);
        };
    }

    @Override
    public void close() {
        server.stop(0);
        catalog.close();
    }
}
