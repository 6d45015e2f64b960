<?xml version="1.0" encoding="UTF-8"?>
<!-- A user's project, which ApplicationIT builds. It is no module of Errand, and inherits nothing from it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.acme</groupId>
  <artifactId>application</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>${java.specification.version}</maven.compiler.release>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.errand</groupId>
        <artifactId>errand-bom</artifactId>
        <version>${errand.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>dev.errand</groupId>
      <artifactId>errand-core</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.errand</groupId>
      <artifactId>errand-${backend}</artifactId>
    </dependency>
  </dependencies>

  <!-- Saves downloading again what the build of Errand has downloaded. -->
  <repositories>
    <repository>
      <id>outer</id>
      <url>${outer.repository}</url>
      <releases>
        <checksumPolicy>ignore</checksumPolicy>
      </releases>
      <snapshots>
        <enabled>false</enabled>
      </snapshots>
    </repository>
  </repositories>
  <pluginRepositories>
    <pluginRepository>
      <id>outer</id>
      <url>${outer.repository}</url>
      <releases>
        <checksumPolicy>ignore</checksumPolicy>
      </releases>
    </pluginRepository>
  </pluginRepositories>

  <build>
    <finalName>application</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.5.1</version>
        <configuration>
          <archive>
            <manifest>
              <mainClass>com.acme.Greeter</mainClass>
              <addClasspath>true</addClasspath>
              <classpathLayoutType>repository</classpathLayoutType>
              <classpathPrefix>${installed.repository}</classpathPrefix>
            </manifest>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Every other module that an application may have at run time. -->
    <profile>
      <id>everything</id>
      <dependencies>
        <dependency>
          <groupId>dev.errand</groupId>
          <artifactId>errand-transport-rabbitmq</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.errand</groupId>
          <artifactId>errand-transport-redis</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.errand</groupId>
          <artifactId>errand-store-jdbc</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.errand</groupId>
          <artifactId>errand-dashboard</artifactId>
        </dependency>
        <dependency>
          <groupId>dev.errand</groupId>
          <artifactId>errand-webhooks</artifactId>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
