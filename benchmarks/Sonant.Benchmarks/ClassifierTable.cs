using System.IO.Compression;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>classifier</c>: the test error of the large-margin Gaussian mixture classifier on Fashion-MNIST, before margin
/// training and after it with each solver.
/// </summary>
internal static class ClassifierTable
{
    // Debian's package dataset-fashion-mnist installs the images here, as gzipped IDX files.
    private const string FashionMnistFolder = "/usr/share/datasets/fashion-mnist";
    private const int ImageHeaderBytes = 16;
    private const int LabelHeaderBytes = 8;
    private const int PixelsPerImage = 28 * 28;

    public static void Print(Bench bench)
    {
        PrintHeader("Components", "Maximum likelihood", "Margin", "Change", "Training", "`--solver batch`", "Training");
        string trainingCsv = WriteCsv(bench, "train");
        string testCsv = WriteCsv(bench, "t10k");
        string model = bench.WorkPath("fashion.classifier");
        foreach (int components in new[] { 1, 2, 4 })
        {
            (double initialError, _) = TrainAndTest(components, "--passes", "0");
            (double marginError, JobCost marginCost) = TrainAndTest(components);
            (double batchError, JobCost batchCost) = TrainAndTest(components, "--solver", "batch");
            PrintRow(
                $"{components}", $"{initialError:0.00}", $"{marginError:0.00}",
                $"{(marginError / initialError) - 1:+0.0%;-0.0%}", $"{marginCost}",
                $"{batchError:0.00}", $"{batchCost}");
        }

        (double ErrorRate, JobCost Training) TrainAndTest(int components, params string[] options)
        {
            JobCost training =
                RunSonant(["classify", trainingCsv, "-o", model, "--pca", "50", "--components", $"{components}", .. options]);
            return (ErrorRate(model, testCsv), training);
        }
    }

    private static double ErrorRate(string model, string testCsv)
    {
        IEnumerable<string> labels = File.ReadLines(testCsv).Select(line => line[..line.IndexOf(',')]);
        string[] predictions = OutputOf(SonantPath, "classify", testCsv, "--model", model, "-q").Split('\n');
        return predictions.Zip(labels, (prediction, label) => prediction == label ? 0 : 100).Average();
    }

    // Writes a line for each image, with its label and then its pixels. Returns the file's path.
    private static string WriteCsv(Bench bench, string set)
    {
        IEnumerable<byte[]> images = ReadIdxData($"{set}-images-idx3", ImageHeaderBytes).Chunk(PixelsPerImage);
        byte[] labels = ReadIdxData($"{set}-labels-idx1", LabelHeaderBytes);
        string path = bench.WorkPath($"fashion-{set}.csv");
        File.WriteAllLines(path, labels.Zip(images, (label, pixels) => $"{label},{string.Join(',', pixels)}"));
        return path;
    }

    private static byte[] ReadIdxData(string name, int headerBytes)
    {
        using var stream = new GZipStream(File.OpenRead($"{FashionMnistFolder}/{name}-ubyte.gz"), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray()[headerBytes..];
    }
}
