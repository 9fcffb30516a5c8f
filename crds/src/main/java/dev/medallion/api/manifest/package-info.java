/** Reads pipeline files as kubectl does, and says where they are wrong. */
@NullMarked
package dev.medallion.api.manifest;

import org.jspecify.annotations.NullMarked;
