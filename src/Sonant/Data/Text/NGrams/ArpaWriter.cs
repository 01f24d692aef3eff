using System.IO.Compression;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>Writes ARPA files, with tabs between the columns and each order sorted by word id.</summary>
internal static class ArpaWriter
{
    public static void Save(string path, string[] vocabulary, NGramAutomaton model) => AtomicFile.Write(path, stream =>
    {
        using GZipStream? gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        using var writer = new StreamWriter(gzip ?? stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        Write(writer, vocabulary, model);
    });

    private static void Write(TextWriter writer, string[] vocabulary, NGramAutomaton model)
    {
        int[] counts = new int[model.Order];
        for (int each = 0; each < model.StateCount; each++)
        {
            counts[model.HistoryLength(each)] += model.Arcs(each).Length;
        }

        writer.WriteLine(@"\data\");
        for (int length = 1; length <= model.Order; length++)
        {
            writer.WriteLine($"ngram {length}={counts[length - 1]}");
        }

        // States are numbered breadth first, so their histories leave this queue in the order of their numbers.
        var histories = new Queue<string>([""]);
        for (int length = 1, state = 0; length <= model.Order; length++)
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
                        model.BackOff(arc.NextState, out float weight);
                        writer.Write($"\t{ArpaNumber.Format(weight)}");
                        histories.Enqueue($"{history}{vocabulary[arc.Word]} ");
                    }

                    writer.WriteLine();
                }
            }
        }

        writer.WriteLine("\n\\end\\");
    }
}
