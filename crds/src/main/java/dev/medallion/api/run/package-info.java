/** The spec and status of a MedallionRun, and what operator and engine tell each other. */
@NullMarked
package dev.medallion.api.run;

import org.jspecify.annotations.NullMarked;
