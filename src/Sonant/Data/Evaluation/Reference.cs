using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Evaluation;

/// <summary>Loads the labels that a hypothesis is scored against.</summary>
public static class Reference
{
    /// <summary>
    /// Reads what <see cref="AnnotationFile.Load(string)"/> does, or a corpus folder. A corpus gives its transcripts as words
    /// without punctuation, and TIMIT its word and phone times, with all 61 phones. In a folder that has both, TextGrids are
    /// preferred to transcripts unless they are all Sonant's own unedited output.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="report">Called for each utterance that is skipped, and for each warning.</param>
    /// <param name="timitSplit">The part to take when <paramref name="path"/> is a TIMIT tree.</param>
    /// <exception cref="InputException"><paramref name="path"/> is missing or malformed, or holds no labels.</exception>
    public static IReadOnlyList<Annotation> Load(string path, Action<Problem> report, TimitSplit? timitSplit = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        if (!Directory.Exists(path))
        {
            return AnnotationFile.Load(path, report);
        }

        string[] textGrids = [.. TextGridFolder.Files.FindFiles(path)];
        if (!textGrids.All(TextGridWriter.IsUnedited))
        {
            return AnnotationFile.Load(path, report);
        }

        try
        {
            return LoadCorpus(path, report, timitSplit);
        }
        catch (InputException) when (textGrids.Length > 0 || EafFormat.Files.FindFiles(path).Any())
        {
            // The folder is not a corpus with labels, so its TextGrids or ELAN files are the only reference that it has.
            return AnnotationFile.Load(path, report);
        }
    }

    private static List<Annotation> LoadCorpus(string path, Action<Problem> report, TimitSplit? timitSplit)
    {
        var corpus = Corpus.Load(path, new CorpusOptions { TimitPhoneSet = 61, TimitSplit = timitSplit });
        if (!corpus.Utterances.Any(HasLabels))
        {
            throw new InputException(path, "the folder has no transcripts and no TextGrids", "name the reference's file");
        }

        IEnumerable<Utterance> unlabelled = corpus.Utterances.Where(utterance => !HasLabels(utterance));
        foreach (Problem problem in corpus.Problems.Concat(unlabelled.Select(utterance => utterance.TranscriptProblem!)))
        {
            report(problem);
        }

        return [.. corpus.Utterances.Where(HasLabels).Select(ToAnnotation)];
    }

    private static bool HasLabels(Utterance utterance) => utterance.Text is not null || utterance.Tiers.Count > 0;

    // An utterance that has no word times gets a word tier from its transcript, with all times zero.
    private static Annotation ToAnnotation(Utterance utterance)
    {
        List<Tier> tiers = [.. utterance.Tiers];
        if (utterance.Text is { } text && !tiers.Exists(tier => tier.Name == Tier.Words))
        {
            tiers.Insert(0, new Tier(Tier.Words, [.. Tokenizer.Split(text).Select(token => new Interval(0, 0, token.Word))]));
        }

        return new Annotation(utterance.Id, AnnotationFields.EndTimeOf(tiers), tiers)
        {
            Speaker = utterance.Speaker,
            RelativePath = utterance.RelativePath,
        };
    }
}
