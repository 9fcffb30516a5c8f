package dev.medallion.e2e;

import static dev.medallion.e2e.cluster.Cluster.eventually;
import static dev.medallion.e2e.cluster.Cluster.steadily;
import static dev.medallion.e2e.cluster.Manifest.SUCCEED;
import static dev.medallion.e2e.cluster.Manifest.report;
import static dev.medallion.e2e.cluster.Manifest.standIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.medallion.e2e.cluster.Cluster;
import dev.medallion.e2e.cluster.Namespace;
import dev.medallion.e2e.cluster.Release;
import dev.medallion.servers.Host;
import dev.medallion.servers.ServerProcess;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class AfterAndNotifyIT {
    /** Refuses its first request, and prints each that it accepts. */
    private static final String RECEIVER = """
import http.server, sys
class Receiver(http.server.BaseHTTPRequestHandler):
    requests = 0
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        Receiver.requests += 1
        if Receiver.requests > 1:
            print("accepted", self.path, body, flush=True)
        self.send_response(200 if Receiver.requests > 1 else 503)
        self.end_headers()
http.server.HTTPServer((sys.argv[1], int(sys.argv[2])), Receiver).serve_forever()
""";

    // The request has this script too, which the brackets keep from finding itself.
    private static final String WRITES_OR_FAILS = "if grep -q 'fail[s]-' /etc/medallion/request.json; then "
            + report("InvalidInput", "a <b> is broken; fix it") + "; exit 1; fi; "
            + "echo '{\"reason\": \"Succeeded\", \"message\": \"\", \"tables\": [{\"name\": \"gold.one\", \"state\": \"Succeeded\", \"rowsWritten\": 1}]}' >/dev/termination-log";

    @Test
    void aFailureReachesTheReceiverAndASecondPipelineFollowsTheFirst() {
        assumeTrue(Cluster.isDevelopment());
        int port = Host.freePort();
        try (var receiver = new ServerProcess("receiver", Cluster.node());
                var release = new Release(Namespace.create("after"))) {
            receiver.start(
                    List.of("python3", "-c", RECEIVER, Cluster.node().address(), String.valueOf(port)), "KILL", port);
            Namespace home = release.home();
            String address = "http://" + Cluster.node().address() + ":" + port;
            home.createSecret(
                    "hooks",
                    Map.of("url", address + "/json", "slack", address + "/slack", "teams", address + "/teams"));
            release.upgrade(
                    "notify.channels.data-team.secret=hooks",
                    "notify.channels.chat.secret=hooks",
                    "notify.channels.chat.key=slack",
                    "notify.channels.chat.type=slack",
                    "notify.channels.cards.secret=hooks",
                    "notify.channels.cards.key=teams",
                    "notify.channels.cards.type=teams");
            Supplier<List<String>> accepted = () -> receiver.log()
                    .lines()
                    .filter(line -> line.startsWith("accepted"))
                    .toList();

            standIn("first", WRITES_OR_FAILS)
                    .with(
                            "notify: [{channel: data-team}, {channel: chat, when: [Failed]}, {channel: cards, when: [Failed]}]")
                    .applyIn(home);
            home.awaitEnd("first", "Succeeded");
            standIn("second", SUCCEED).with("after: [first]").applyIn(home);
            home.awaitEnd("second", "Succeeded");
            home.createRun("fails-1", "pipeline: first");
            home.createRun("fails-2", "pipeline: first");
            home.createRun("refused", "pipeline: second, action: {type: drop, table: gold.old}");
            eventually()
                    .until(() -> home.run("fails-2").finished()
                            && home.run("refused").finished()
                            && accepted.get().size() == 3
                            && home.pipeline("first")
                                    .json()
                                    .at("/status/notifications/pending")
                                    .isEmpty());
            assertThat(home.run("refused").text("/status/message")).contains("does not permit drop", "allowActions");
            assertThat(String.join("\n", accepted.get()))
                    .contains(
                            "\"event\":\"Failed\"",
                            "\"message\":\"a <b> is broken; fix it\"",
                            "a &lt;b&gt; is broken",
                            "AdaptiveCard");

            release.scale(0);
            home.createRun("recovers", "pipeline: first");
            release.scale(1);

            home.awaitRun(
                    "second",
                    run -> run.finished()
                            && run.json().at("/metadata/labels").toString().contains("\"after\""));
            eventually().until(() -> accepted.get().size() == 4);
            steadily()
                    .until(() ->
                            accepted.get().size() == 4 && home.runs("second").size() == 3);
            assertThat(accepted.get().get(3)).contains("/json", "Recovered");

            home.patch("mp/first", "spec: {after: [second]}");
            home.awaitPipeline(
                    "second",
                    pipeline -> pipeline.condition("Stalled").text("/message").contains("second -> first -> second"));
        }
    }
}
