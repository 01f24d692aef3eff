using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Works out whether a path holds a corpus, a model or a recording, and lists facts about it for people to read.
/// </summary>
internal static class PathDescription
{
    /// <summary>Describes a file or a folder. The first fact says what it is.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="loadCorpus">Loads the corpus when the path is a folder.</param>
    /// <exception cref="InputException">The path is missing or malformed.</exception>
    public static KeyValuePair<string, string>[] Of(string path, Func<string, Corpus> loadCorpus)
    {
        if (Directory.Exists(path))
        {
            return OfCorpus(path, loadCorpus(path));
        }

        if (SectionFile.Classifier.HasSignature(path))
        {
            return [new("classifier", path), .. Classifier.Load(path).Describe()];
        }

        if (SectionFile.G2PModel.HasSignature(path))
        {
            return [new("spelling model", path), .. SpellingModel.Load(path).Describe()];
        }

        // Going by the extension too makes a damaged model fail as a model, and not as audio.
        if (SectionFile.Model.HasSignature(path) || path.EndsWith(".sonant", StringComparison.OrdinalIgnoreCase))
        {
            return [new("model", path), .. SpeechModel.Load(path).Describe()];
        }

        return OfRecording(path, AudioInfo.Read(path));
    }

    /// <summary>Describes the bundled model and the computer.</summary>
    public static KeyValuePair<string, string>[] OfInstallation()
    {
        string cores = MessageText.Count(Environment.ProcessorCount, "core");
        return
        [
            new("model", "bundled English"),
            .. SpeechModel.English.Describe(),
            new("this machine", Invariant($"{cores}, {(int)Simd.NativeWidth}-bit vectors")),
        ];
    }

    private static KeyValuePair<string, string>[] OfCorpus(string path, Corpus corpus) =>
    [
        new("corpus", path),
        new("layout", corpus.Layout),
        new("utterances", Invariant($"{corpus.Utterances.Count}")),
        new("with transcripts", Invariant($"{corpus.Utterances.Count(utterance => utterance.Text is not null)}")),
        new("speakers", Invariant($"{corpus.Utterances.DistinctBy(utterance => utterance.Speaker).Count()}")),
    ];

    private static KeyValuePair<string, string>[] OfRecording(string path, AudioInfo audio) =>
    [
        new("recording", path),
        new("format", audio.Format),
        new("sample rate", Invariant($"{audio.SampleRate} Hz")),
        new("channels", Invariant($"{audio.Channels}")),
        new("samples", Invariant($"{audio.Samples}")),
        new("duration", Invariant($"{audio.Duration:0.000} s")),
    ];
}
