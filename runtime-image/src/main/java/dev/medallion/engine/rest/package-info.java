/** Finds without Spark that a run has nothing to do. */
@NullMarked
package dev.medallion.engine.rest;

import org.jspecify.annotations.NullMarked;
