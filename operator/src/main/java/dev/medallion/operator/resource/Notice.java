package dev.medallion.operator.resource;

/** A Kubernetes event. */
public record Notice(boolean warning, String reason, String message) {}
