/** Tables in Apache Iceberg's format. A version is a snapshot's sequence number. */
@NullMarked
package dev.medallion.engine.iceberg;

import org.jspecify.annotations.NullMarked;
