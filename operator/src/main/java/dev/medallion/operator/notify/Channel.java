package dev.medallion.operator.notify;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.resource.PipelineStatus.Notification;
import dev.medallion.operator.resource.Meta;
import java.net.URI;
import java.util.List;

/** An address that the administrator has named. It is a secret, so no message has it. */
public record Channel(Type type, URI url) {
    public enum Type {
        JSON,
        SLACK,
        TEAMS
    }

    String body(Meta pipeline, Notification notification) {
        ObjectNode body = ApiJson.MAPPER.createObjectNode();
        String title = "%s/%s: %s"
                .formatted(
                        pipeline.namespace(),
                        pipeline.name(),
                        ApiJson.MAPPER.convertValue(notification.event(), String.class));
        String text = notification.reason() + ": " + notification.message()
                + (notification.run().isEmpty() ? "" : " (run " + notification.run() + ")");
        switch (type) {
            case JSON ->
                body.put("namespace", pipeline.namespace())
                        .put("pipeline", pipeline.name())
                        .setAll(ApiJson.MAPPER
                                .<ObjectNode>valueToTree(notification)
                                .<ObjectNode>without("channel"));
            // A message can quote data, which must not mention a channel or become a link.
            case SLACK ->
                body.put(
                                "text",
                                (title + "\n" + text)
                                        .replace("&", "&amp;")
                                        .replace("<", "&lt;")
                                        .replace(">", "&gt;"))
                        .put("mrkdwn", false);
            case TEAMS -> {
                ArrayNode blocks = body.put("type", "message")
                        .putArray("attachments")
                        .addObject()
                        .put("contentType", "application/vnd.microsoft.card.adaptive")
                        .putObject("content")
                        .put("type", "AdaptiveCard")
                        .put("version", "1.4")
                        .putArray("body");
                for (String line : List.of(title, text)) {
                    blocks.addObject()
                            .put("type", "RichTextBlock")
                            .putArray("inlines")
                            .addObject()
                            .put("type", "TextRun")
                            .put("text", line);
                }
            }
        }
        return body.toString();
    }

    @Override
    public String toString() {
        return type.toString();
    }
}
