/** The spec and status of a MedallionPipeline. */
@NullMarked
package dev.medallion.api.pipeline;

import org.jspecify.annotations.NullMarked;
