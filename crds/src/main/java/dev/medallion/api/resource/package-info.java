/** The custom resources. */
@NullMarked
package dev.medallion.api.resource;

import org.jspecify.annotations.NullMarked;
