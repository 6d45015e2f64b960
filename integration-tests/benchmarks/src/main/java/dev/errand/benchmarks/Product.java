package dev.errand.benchmarks;

import dev.errand.core.Errands;
import java.util.List;

/** What a {@link DriverMain} can drive. */
enum Product {
  ERRAND,
  ERRAND_WITHOUT_STORE,
  DB_SCHEDULER,
  JOBRUNR,
  BARE_CLIENT,
  BARE_STREAM;

  boolean isPeer() {
    return this != ERRAND && this != ERRAND_WITHOUT_STORE;
  }

  /** A second URL is that of Errand's store. */
  Driver open(List<String> urls) throws Exception {
    String url = urls.get(0);
    return switch (this) {
      case ERRAND ->
          new ErrandDriver(
              () ->
                  urls.size() == 1
                      ? Errands.connect(url)
                      : Errands.builder().url(url).store(urls.get(1)).connect());
      case ERRAND_WITHOUT_STORE -> new ErrandTransportDriver(Errands.connect(url));
      case DB_SCHEDULER -> new DbSchedulerDriver(url);
      case JOBRUNR -> new JobRunrDriver(url);
      case BARE_CLIENT -> new BareRabbitDriver(url);
      case BARE_STREAM -> new StreamDriver(url);
    };
  }
}
