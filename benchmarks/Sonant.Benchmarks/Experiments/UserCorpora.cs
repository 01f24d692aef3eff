using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.IO;

namespace Sonant.Benchmarks;

/// <summary>Loads a researcher's corpora as data sets, which are copied into the work folder on first use.</summary>
internal sealed class UserCorpora(string workFolder)
{
    public string CopyFolder { get; } = Path.Combine(workFolder, "corpora");

    /// <summary>Loads a corpus in any layout, and names it after its folder.</summary>
    /// <exception cref="InputException">It cannot be loaded, or it lacks its phone times or its transcripts.</exception>
    public DataSet Load(string path, bool needsPhoneTimes = false)
    {
        Corpus corpus = LoadCorpus(path, DataSet.LoadOptions);
        if (needsPhoneTimes && !CorpusTranscripts.HavePhoneTimes(corpus.Utterances))
        {
            throw new InputException(path, "it has no phone times", "give --lexicon FILE or --graphemes");
        }

        if (!needsPhoneTimes && corpus.Utterances.All(utterance => utterance.Text is null))
        {
            throw new InputException(path, "it has no transcripts", "add them; 'sonant validate' says where they are looked for");
        }

        return CopyOf(corpus, Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))));
    }

    public DataSet LoadTimit(string path, TimitSplit split, string name) =>
        CopyOf(LoadCorpus(path, DataSet.LoadOptions with { TimitSplit = split }), name);

    /// <summary>Loads the corpus <c>PART</c> of a folder, and checks its table <c>PART.scores.tsv</c>.</summary>
    public RatedSet LoadRated(string folder, string part)
    {
        string ratingsPath = Path.Combine(folder, part + ".scores.tsv");
        RatingFile.Load(ratingsPath);
        return new RatedSet(Load(Path.Combine(folder, part)), ratingsPath);
    }

    private DataSet CopyOf(Corpus corpus, string name) => new(name, () => CorpusCopy.Write(corpus.Utterances, CopyFolder, name));

    private Corpus LoadCorpus(string path, CorpusOptions options)
    {
        string separator = $"{Path.DirectorySeparatorChar}";
        string corpusFolder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) + separator;
        if ((workFolder + separator).StartsWith(corpusFolder, StringComparison.Ordinal))
        {
            throw new InputException(workFolder, $"the work folder is inside the corpus {path}", "choose one outside it");
        }

        Corpus corpus = Corpus.Load(path, options);
        foreach (Problem problem in corpus.Problems)
        {
            Console.Error.WriteLine($"{(problem.IsWarning ? "warning" : "skipped")}: {problem}");
        }

        return corpus;
    }
}
