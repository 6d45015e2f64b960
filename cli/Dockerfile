# The errand command, as a worker or as the dashboard. See docs/operations/cli.md.
#   docker build -f cli/Dockerfile --target worker -t errand-worker .
#   docker build -f cli/Dockerfile --target dashboard -t errand-dashboard .

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet package --projects cli --also-make -Dmaven.test.skip=true

FROM eclipse-temurin:25-jre AS command
COPY --from=build /source/cli/target/errand.jar /opt/errand/errand.jar
RUN useradd --uid 10001 --create-home errand
USER 10001
WORKDIR /home/errand
# With no shell between, SIGTERM reaches the JVM, which then lets running handlers finish.
# Guice uses sun.misc.Unsafe, of which Java 25 would warn in the middle of a JSON log.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=75", "--sun-misc-unsafe-memory-access=allow", \
  "-jar", "/opt/errand/errand.jar"]

# It refuses to start without ERRAND_TOKEN, since it listens on every address.
FROM command AS dashboard
EXPOSE 8080
CMD ["dashboard", "--listen", "0.0.0.0:8080"]

# It runs the built-in tasks. An image made from this one adds your jars, and --class-path to CMD.
FROM command AS worker
EXPOSE 9090
CMD ["worker", "--http", "0.0.0.0:9090"]
