/** Posts notifications to the chart's channels. */
@NullMarked
package dev.medallion.operator.notify;

import org.jspecify.annotations.NullMarked;
