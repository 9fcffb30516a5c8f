/** Keeps Delta tables registered where other tools look for them. */
@NullMarked
package dev.medallion.engine.connector.metastore;

import org.jspecify.annotations.NullMarked;
