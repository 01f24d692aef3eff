using System.IO.Compression;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>Writes ARPA files, with tabs between the columns and the n-grams of each order sorted by word id.</summary>
internal static class ArpaWriter
{
    /// <summary>Writes the model, gzipped if the path ends in <c>.gz</c>.</summary>
    public static void Save(string path, string[] vocabulary, NGramAutomaton model) => AtomicFile.Write(path, stream =>
    {
        using GZipStream? gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        using var writer = new StreamWriter(gzip ?? stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        WriteHeader(writer, model);
        WriteNGrams(writer, vocabulary, model);
        writer.WriteLine("\n\\end\\");
    });

    private static void WriteHeader(TextWriter writer, NGramAutomaton model)
    {
        var countsByHistoryLength = new int[model.Order];
        for (int state = 0; state < model.StateCount; state++)
        {
            countsByHistoryLength[model.HistoryLength(state)] += model.Arcs(state).Length;
        }

        writer.WriteLine(@"\data\");
        for (int length = 1; length <= model.Order; length++)
        {
            writer.WriteLine($"ngram {length}={countsByHistoryLength[length - 1]}");
        }
    }

    private static void WriteNGrams(TextWriter writer, string[] vocabulary, NGramAutomaton model)
    {
        // States are numbered breadth first, so the texts of their histories leave this queue in the order of their numbers.
        var histories = new Queue<string>([""]);
        int state = 0;
        for (int length = 1; length <= model.Order; length++)
        {
            writer.WriteLine($"\n\\{length}-grams:");
            for (; state < model.StateCount && model.HistoryLength(state) < length; state++)
            {
                string history = histories.Dequeue();
                foreach (NGramArc arc in model.Arcs(state))
                {
                    writer.Write($"{ArpaNumber.Format(arc.LogProbability)}\t{history}{vocabulary[arc.Word]}");
                    if (model.ExtendsHistory(state, arc))
                    {
                        model.BackOff(arc.NextState, out float backOffWeight);
                        writer.Write($"\t{ArpaNumber.Format(backOffWeight)}");
                        histories.Enqueue($"{history}{vocabulary[arc.Word]} ");
                    }

                    writer.WriteLine();
                }
            }
        }
    }
}
