// The twins of everyday.ts on Spark's JVM API: Everyday DIR SCALE RUNS NAME...  Prints one JSON line a run.
import com.fasterxml.jackson.databind.ObjectMapper
import java.nio.file.Files
import java.util.regex.Pattern
import org.apache.hadoop.fs.FileUtil
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.{DataFrame, Dataset, Encoders, SparkSession}
import org.apache.spark.{HashPartitioner, SparkConf}
import scala.jdk.CollectionConverters._

case class Sale(id: Long, day: Long, customer: String, product: String, region: String, quantity: Long, price: Double, returned: Boolean)
case class Billed(id: Long, day: Long, customer: String, product: String, region: String, quantity: Long, price: Double, returned: Boolean, total: Double)
case class Visit(time: Int, page: String, millis: Int)
case class UserVisit(user: String, time: Int, page: String, millis: Int)
case class Rating(user: String, score: Int)
case class Item(category: String, weight: Int)
case class Sample(label: Double, x: Array[Double])
case class Total(sum: Array[Double], count: Long)

class Place(val id: Int, val coordinates: Array[Double]) extends Serializable {
  def distanceTo(center: Array[Double]): Double = {
    var sum = 0.0; var i = 0
    while (i < center.length) { val d = coordinates(i) - center(i); sum += d * d; i += 1 }
    sum
  }
}

object Everyday {
  val Parts = 8
  val Modulus = 1000003L
  val NotLetters = Pattern.compile("[^a-z]+")
  lazy val json = new ObjectMapper()

  def wordsOf(text: String): Array[String] = NotLetters.split(text.toLowerCase).filter(_.nonEmpty)
  def best(ratings: List[Rating]): List[Rating] = ratings.sortWith(_.score > _.score).take(3)

  def addVectors(a: Array[Double], b: Array[Double]): Array[Double] = {
    val sum = new Array[Double](a.length); var i = 0
    while (i < a.length) { sum(i) = a(i) + b(i); i += 1 }
    sum
  }

  def checksum(sales: DataFrame): Double =
    sales.select("id", "day", "customer", "product", "region", "quantity", "price", "returned").rdd.map { sale =>
      val letters = sale.getString(2).length + sale.getString(3).length + sale.getString(4).length
      sale.getLong(0) + sale.getLong(1) + letters + sale.getLong(5) * math.round(sale.getDouble(6) * 100) + (if (sale.getBoolean(7)) 1 else 0)
    }.fold(0L)(_ + _).toDouble

  def descend(lines: RDD[Array[String]], cache: Boolean): Double = {
    val samples = lines.map(f => Sample(f(0).toDouble, f.drop(1).map(_.toDouble)))
    if (cache) samples.cache()
    val count = samples.count()
    var weights = new Array[Double](10)
    for (_ <- 1 to 20) {
      val current = weights
      val gradient = samples.map { case Sample(label, x) =>
        var dot = 0.0; var i = 0
        while (i < x.length) { dot += x(i) * current(i); i += 1 }
        val step = (1 / (1 + math.exp(-label * dot)) - 1) * label
        x.map(_ * step)
      }.reduce(addVectors)
      weights = Array.tabulate(10)(i => current(i) - gradient(i) / count)
    }
    try weights.sum finally samples.unpersist(true)
  }

  /** Runs a job, and gives a function for its answer. One that saves files reads them back there, which is not timed. */
  def run(spark: SparkSession, dir: String, scale: Double, out: String, name: String): () => Double = {
    import spark.implicits._
    val sc = spark.sparkContext
    def lines(file: String) = sc.textFile(s"$dir/$file", Parts)
    def fields(file: String) = lines(file).map(_.split(","))
    def scaled(count: Double) = math.ceil(count * scale).toLong
    def known(answer: Double) = () => answer
    // With a schema, which spares Spark the pass that infers one.
    def csv(path: String) = spark.read.option("header", true).schema(Encoders.product[Sale].schema).csv(path)
    def madeUpSales(count: Double): Dataset[Sale] = spark.range(0, scaled(count), 1, Parts).as[Long].map { id =>
      Sale(id, id % 365, s"customer-${id * 7919 % 200000}", s"product-${id * 31 % 5000}", s"region-${id % 12}", 1 + id % 9, id * 37 % 50000 / 100.0, id % 20 == 0)
    }

    name match {
      case "kmeans" =>
        val points = fields("places.csv").map(f => new Place(f(0).toInt, f.drop(1).map(_.toDouble))).cache()
        var centers = points.take(8).map(_.coordinates)
        for (_ <- 1 to 15) {
          val current = centers
          val totals = points.map { point =>
            var nearest = 0; var least = Double.PositiveInfinity; var i = 0
            while (i < current.length) {
              val distance = point.distanceTo(current(i))
              if (distance < least) { nearest = i; least = distance }
              i += 1
            }
            (nearest, Total(point.coordinates, 1))
          }.reduceByKey((a, b) => Total(addVectors(a.sum, b.sum), a.count + b.count), Parts).collectAsMap()
          centers = current.indices.map(i => totals.get(i).fold(current(i))(total => total.sum.map(_ / total.count))).toArray
        }
        points.unpersist(true)
        known(centers.flatten.map(value => value * value).sum)
      case "nested-json" =>
        known(lines("baskets.jsonl").map(line => json.readTree(line)).filter(!_.path("tags").elements.asScala.exists(_.asText == "test")).flatMap { order =>
          val country = order.get("customer").get("address").get("country").asText
          val percent = order.path("coupon").path("percent").asLong(0)
          order.get("items").elements.asScala.filter(!_.path("gift").asBoolean(false))
            .map(item => (country, item.get("quantity").asLong * item.get("cents").asLong * (100 - percent)))
        }.reduceByKey(_ + _, Parts).values.max().toDouble)
      case "group" =>
        known(fields("visits.csv").map(f => (f(0), Visit(f(1).toInt, f(2), f(3).toInt))).groupByKey(Parts).map { case (_, visits) =>
          val times = visits.iterator.map(_.time).toArray.sorted
          times.indices.count(i => i == 0 || times(i) - times(i - 1) > 1800) + visits.iterator.map(_.page).toSet.size
        }.sum())
      case "sort-tuple" =>
        val hashes = fields("visits.csv").map(f => UserVisit(f(0), f(1).toInt, f(2), f(3).toInt)).sortBy(v => (v.page, v.time), true, Parts).mapPartitions { visits =>
          var hash = 0L; var power = 1L
          for (visit <- visits) { hash = (hash * 31 + visit.time) % Modulus; power = power * 31 % Modulus }
          Iterator((hash, power))
        }.collect()
        known(hashes.foldLeft(0L) { case (total, (hash, power)) => (total * power + hash) % Modulus }.toDouble)
      case "vocabulary" =>
        known(lines("documents.tsv").flatMap(wordsOf(_)).map((_, 1)).reduceByKey(_ + _, Parts).map { case (word, count) => word.length.toLong * count * count }.sum())
      case "wide-shuffle" =>
        known(sc.range(0, scaled(1e6), 1, 500).map(i => (i * 7919 % 100003, i % 100)).reduceByKey(_ + _, 500).map { case (key, sum) => key % 7 * sum }.sum())
      case "components" =>
        val byVertex = new HashPartitioner(Parts)
        val neighbours = fields("edges.csv").flatMap { f => val a = f(0).toInt; val b = f(1).toInt; Iterator((a, b), (b, a)) }.groupByKey(byVertex).cache()
        var labels = neighbours.map { case (vertex, _) => (vertex, vertex) }.partitionBy(byVertex).cache()
        var total = labels.values.sum()
        var before = Double.PositiveInfinity
        while (total < before) {
          val next = neighbours.join(labels).flatMap { case (vertex, (others, label)) => (Iterator(vertex) ++ others).map((_, label)) }
            .reduceByKey(byVertex, math.min(_, _)).cache()
          before = total
          total = next.values.sum()
          labels.unpersist(true)
          labels = next
        }
        labels.unpersist(true)
        neighbours.unpersist(true)
        known(total)
      case "inverted-index" =>
        known(lines("documents.tsv").flatMap { line => val f = line.split("\t"); val id = f(0).toInt; wordsOf(f(1)).distinct.map((_, id)) }
          .groupByKey(Parts).mapValues(_.toArray.sorted).map { case (_, ids) => ids.length + ids(ids.length / 2) }.sum())
      case "top-n" =>
        known(fields("ratings.csv").map(f => (f(1), Rating(f(0), f(2).toInt)))
          .aggregateByKey(List.empty[Rating], Parts)((top, rating) => best(rating :: top), (a, b) => best(a ::: b))
          .flatMap { case (_, top) => top.zipWithIndex.map { case (rating, rank) => rating.score * (rank + 1) } }.sum())
      case "lookup" =>
        val catalogue = sc.broadcast(fields("items.csv").map(f => (f(0), Item(f(1), f(2).toInt))).collectAsMap())
        try known(fields("ratings.csv").flatMap(f => catalogue.value.get(f(1)).map(item => (item.category, item.weight * f(2).toLong)))
          .reduceByKey(_ + _, Parts).values.max().toDouble)
        finally catalogue.destroy()
      case "parquet-etl" =>
        spark.read.parquet(s"$dir/sales.parquet").as[Sale].filter(!_.returned)
          .map(s => Billed(s.id, s.day, s.customer.toUpperCase, s.product, s.region, s.quantity, s.price, s.returned, s.quantity * s.price))
          .write.partitionBy("region").parquet(out)
        () => checksum(spark.read.parquet(out))
      case "parquet-read" | "parquet-frame" => known(checksum(spark.read.parquet(s"$dir/history.parquet")))
      case "parquet-write" =>
        madeUpSales(4e6).write.parquet(out)
        () => checksum(spark.read.parquet(out))
      case "csv-read" | "csv-frame" => known(checksum(csv(s"$dir/sales.csv")))
      case "csv-write" =>
        madeUpSales(3e6).write.option("header", true).csv(out)
        () => checksum(csv(out))
      case "cached" => known(descend(fields("samples.csv"), cache = true))
      case "uncached" => known(descend(fields("samples.csv"), cache = false))
    }
  }

  def main(args: Array[String]): Unit = {
    val conf = new SparkConf().setAppName("everyday").setIfMissing("spark.master", "local[2]")
      .set("spark.driver.host", "127.0.0.1").set("spark.ui.enabled", "false").set("spark.log.level", "ERROR")
      .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer").set("spark.kryo.referenceTracking", "false")
      .set("spark.executor.extraJavaOptions", "-XX:+UseParallelGC")
      .registerKryoClasses(Array(classOf[Visit], classOf[UserVisit], classOf[Rating], classOf[Item], classOf[Sample], classOf[Total], classOf[Place]))
    val spark = SparkSession.builder().config(conf).getOrCreate()
    for (name <- args.drop(3); _ <- 1 to args(2).toInt) {
      val scratch = Files.createTempDirectory("everyday")
      try {
        val start = System.nanoTime()
        val answer = run(spark, args(0), args(1).toDouble, s"$scratch/out", name)
        val seconds = (System.nanoTime() - start) / 1e9
        println(s"""{"name":"$name","seconds":$seconds,"answer":${answer()}}""")
      } finally FileUtil.fullyDelete(scratch.toFile)
    }
    spark.stop()
  }
}
