/** Object stores: their settings, their connectors, and what sets them apart from a disk. */
@NullMarked
package dev.medallion.engine.storage.cloud;

import org.jspecify.annotations.NullMarked;
