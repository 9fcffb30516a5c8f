/** The JSON form of the API. */
@NullMarked
package dev.medallion.api.json;

import org.jspecify.annotations.NullMarked;
