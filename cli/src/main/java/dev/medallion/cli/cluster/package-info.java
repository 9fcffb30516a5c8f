/** The verbs of the kubectl plugin. Each is a plain read or edit of the API, and none loads Spark. */
@NullMarked
package dev.medallion.cli.cluster;

import org.jspecify.annotations.NullMarked;
