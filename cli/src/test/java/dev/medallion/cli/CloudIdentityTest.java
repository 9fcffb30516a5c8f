package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.medallion.servers.S3Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each cloud's own client gets its credentials from a token service that the test runs, in a process that can resolve no name. */
@Tag("slow")
@Tag("heavy")
@Tag("s3")
class CloudIdentityTest {
    @TempDir
    Path folder;

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private HttpServer service;

    @AfterEach
    void stop() {
        service.stop(0);
    }

    private String serve(String answer) throws IOException {
        service = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        service.createContext("/", call -> {
            requests.add(call.getRequestURI() + " " + call.getRequestHeaders().values() + " "
                    + new String(call.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
            byte[] body = answer.getBytes(StandardCharsets.UTF_8);
            call.sendResponseHeaders(200, body.length);
            try (call) {
                call.getResponseBody().write(body);
            }
        });
        service.start();
        return "http://127.0.0.1:" + service.getAddress().getPort();
    }

    private void runsOnS3(Map<String, String> identity) throws Exception {
        Path pipeline = Call.pipeline(folder, "gold: [{name: one, sql: SELECT 1 AS n}]");
        ProcessBuilder command = Jvm.of(
                folder,
                any -> true,
                Medallion.class,
                "run",
                pipeline.toString(),
                "--lake",
                "s3a://lake/" + UUID.randomUUID());
        Path hosts = Files.writeString(
                folder.resolve("hosts"),
                "127.0.0.1 localhost " + InetAddress.getLocalHost().getHostName() + "\n");
        command.command().add(1, "-Djdk.net.hosts.file=" + hosts);
        Map<String, String> variables = command.environment();
        variables
                .keySet()
                .removeIf(name ->
                        name.startsWith("AWS_") || name.toLowerCase(Locale.ROOT).endsWith("_proxy"));
        variables.putAll(S3Server.shared().environment());
        variables.keySet().removeAll(Set.of("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"));
        variables.put("HOME", folder.toString());
        variables.putAll(identity);
        Process run = command.start();

        assertThat(new String(run.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("Succeeded in")
                .doesNotContain(S3Server.SECRET);
        assertThat(run.waitFor()).isZero();
    }

    private String tokenFile() throws IOException {
        return Files.writeString(folder.resolve("token"), "the-token").toString();
    }

    @Test
    void eksPodIdentity() throws Exception {
        String agent = serve(
                "{'AccessKeyId': '%s', 'SecretAccessKey': '%s', 'Token': 't', 'Expiration': '2100-01-01T00:00:00Z'}"
                        .replace('\'', '"')
                        .formatted(S3Server.KEY, S3Server.SECRET));
        runsOnS3(Map.of(
                "AWS_CONTAINER_CREDENTIALS_FULL_URI",
                agent + "/v1/credentials",
                "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE",
                tokenFile()));
        assertThat(requests)
                .isNotEmpty()
                .allMatch(request -> request.startsWith("/v1/credentials") && request.contains("the-token"));
    }

    @Test
    void aRoleForTheServiceAccount() throws Exception {
        String sts = serve("""
        <AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials>
        <AccessKeyId>%s</AccessKeyId><SecretAccessKey>%s</SecretAccessKey><SessionToken>t</SessionToken><Expiration>2100-01-01T00:00:00Z</Expiration>
        </Credentials></AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>""".formatted(S3Server.KEY, S3Server.SECRET));
        runsOnS3(Map.of(
                "AWS_ENDPOINT_URL_STS",
                sts,
                "AWS_ROLE_ARN",
                "arn:aws:iam::123456789012:role/lake",
                "AWS_WEB_IDENTITY_TOKEN_FILE",
                tokenFile()));
        assertThat(requests).isNotEmpty().allMatch(request -> request.contains("WebIdentityToken=the-token"));
    }

    @Test
    void anSsoProfile() throws Exception {
        String portal = serve(
                "{'roleCredentials': {'accessKeyId': '%s', 'secretAccessKey': '%s', 'sessionToken': 't', 'expiration': 4102444800000}}"
                        .replace('\'', '"')
                        .formatted(S3Server.KEY, S3Server.SECRET));
        Files.writeString(
                Files.createDirectories(folder.resolve(".aws/sso/cache"))
                        .resolve(DigestUtils.sha1Hex("work") + ".json"),
                "{\"accessToken\": \"the-token\", \"expiresAt\": \"2100-01-01T00:00:00Z\"}");
        Files.writeString(folder.resolve(".aws/config"), """
        [profile analyst]
        sso_session = work
        sso_account_id = 123456789012
        sso_role_name = Lake
        [sso-session work]
        sso_region = us-east-1
        sso_start_url = %s
        """.formatted(portal));
        runsOnS3(Map.of("AWS_PROFILE", "analyst", "AWS_ENDPOINT_URL_SSO", portal, "AWS_ENDPOINT_URL_SSO_OIDC", portal));
        assertThat(requests)
                .isNotEmpty()
                .allMatch(request -> request.contains("role_name=Lake") && request.contains("the-token"));
    }
}
