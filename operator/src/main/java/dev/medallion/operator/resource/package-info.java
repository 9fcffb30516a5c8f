/** Pipelines and runs as immutable values, and the names, labels and conditions that go with them. */
@NullMarked
package dev.medallion.operator.resource;

import org.jspecify.annotations.NullMarked;
