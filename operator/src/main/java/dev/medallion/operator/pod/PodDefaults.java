package dev.medallion.operator.pod;

import java.util.List;

/** What the chart gives every pipeline's pods. */
public record PodDefaults(String image, String serviceAccount, List<String> imagePullSecrets) {}
