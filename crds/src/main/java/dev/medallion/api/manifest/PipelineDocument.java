package dev.medallion.api.manifest;

import dev.medallion.api.pipeline.PipelineSpec;

/** One valid MedallionPipeline of a file. */
public record PipelineDocument(String name, PipelineSpec spec) {}
