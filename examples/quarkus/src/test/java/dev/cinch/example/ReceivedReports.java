package dev.cinch.example;

import dev.cinch.reporting.Report;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

@Singleton
class ReceivedReports {
  final BlockingQueue<Report> queue = new LinkedBlockingQueue<>();

  void add(@Observes Report report) {
    queue.add(report);
  }
}
