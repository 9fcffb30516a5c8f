/** Cron expressions with the grammar of Kubernetes' CronJob, and the instants they name. */
@NullMarked
package dev.medallion.api.cron;

import org.jspecify.annotations.NullMarked;
