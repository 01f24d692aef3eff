using Sonant.Annotations;
using Sonant.Audio;

namespace Sonant.Benchmarks;

/// <summary>Selects parts of the LibriSpeech sets, and copies them into the work folder as corpora without transcripts.</summary>
internal static class LibriSubsets
{
    private const double MaxShortSeconds = 4;

    /// <summary>Lists the recordings of a set that last less than four seconds.</summary>
    public static string[] ShortFiles(Bench bench, string set) =>
        [.. RecordingsOf(bench, set).Where(file => AudioInfo.Read(file).Duration < MaxShortSeconds)];

    /// <summary>Copies recordings directly into a corpus folder, where each counts as a speaker of its own.</summary>
    public static void CopyWithoutSpeakers(string[] files, string corpus)
    {
        foreach (string file in files)
        {
            CopyInto(file, corpus);
        }
    }

    /// <summary>Loads the word transcripts of some of a set's recordings.</summary>
    public static Annotation[] WordReferenceFor(Bench bench, string set, string[] files)
    {
        IReadOnlyList<Annotation> wholeSet = AnnotationFile.Load(bench.DataPath($"libri/{set}.words.txt"));
        return [.. wholeSet.IntersectBy(files.Select(Path.GetFileNameWithoutExtension), annotation => annotation.Id)];
    }

    private static IEnumerable<string> RecordingsOf(Bench bench, string set) =>
        Directory.GetFiles(bench.WavCorpus($"libri/{set}"), "*.wav", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    private static void CopyInto(string file, string folder)
    {
        Directory.CreateDirectory(folder);
        File.Copy(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
    }
}
