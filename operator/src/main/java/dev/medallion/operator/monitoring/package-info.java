/** Prometheus metrics. */
@NullMarked
package dev.medallion.operator.monitoring;

import org.jspecify.annotations.NullMarked;
