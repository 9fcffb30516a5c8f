/** The operator's reads and writes of the Kubernetes API. */
@NullMarked
package dev.medallion.operator.cluster;

import org.jspecify.annotations.NullMarked;
