using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Corpora;

/// <summary>A scratch folder in which a test lays out a corpus.</summary>
public abstract class CorpusFixture : IDisposable
{
    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string[] Ids(Corpus corpus) => [.. corpus.Utterances.Select(utterance => utterance.Id)];

    protected static string[] Speakers(Corpus corpus) => [.. corpus.Utterances.Select(utterance => utterance.Speaker)];

    protected static string[] Paths(Corpus corpus) => [.. corpus.Utterances.Select(utterance => utterance.RelativePath!)];

    protected static void AssertProblem(Problem? problem, string file, int? line, string phrase, bool warning = false)
    {
        Assert.NotNull(problem);
        Assert.Equal((file, line, warning), (Path.GetFileName(problem.Source), problem.Line, problem.IsWarning));
        Assert.Contains(phrase, problem.ToString(), StringComparison.Ordinal);
    }

    protected Corpus Load(string relative = "", CorpusOptions? options = null) =>
        Corpus.Load(Path.Combine(Files.Root, relative), options);

    protected Problem Refusal(string relative = "", CorpusOptions? options = null) =>
        Assert.Throws<InputException>(() => Load(relative, options)).Problem;

    /// <summary>Creates empty files, which serve as audio since loading decodes none.</summary>
    protected void Touch(params string[] paths)
    {
        foreach (string path in paths)
        {
            Files.Write(path, "");
        }
    }

    protected string WriteWav(string relative, double seconds, int rate = 16_000)
    {
        using var bytes = new MemoryStream();
        WavWriter.Write(bytes, new Waveform(Enumerable.Repeat(0.25f, (int)(seconds * rate)).ToArray(), rate));
        return Files.Write(relative, bytes.ToArray());
    }
}
