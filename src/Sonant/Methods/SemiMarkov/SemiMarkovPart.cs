using Sonant.Decoding;
using Sonant.Execution;
using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.Recognition;
using static System.FormattableString;
using static Sonant.IO.BinaryFields;

namespace Sonant.SemiMarkov;

/// <summary>What the semi-Markov model does in recognition.</summary>
internal enum SegmentalPass
{
    /// <summary>
    /// Rescoring if the HMMs are triphones, whose lattices are better than the model's own search; else a search.
    /// </summary>
    Automatic,

    /// <summary>Nothing: the HMMs work alone.</summary>
    None,

    /// <summary>A search of its own, where that is possible, and otherwise rescoring.</summary>
    Search,

    /// <summary>Rescoring of the HMMs' lattices.</summary>
    Rescore,
}

/// <summary>The part of a semi-Markov model. It scores whole phones, so it works after the HMMs and not in their place.</summary>
internal sealed class SemiMarkovPart(SemiMarkovModel model, SegmentalPass pass = SegmentalPass.Automatic) : ModelPart
{
    private const string SectionName = "semi-markov", MixtureScaleName = "bin-mixture-scale";

    public override PartRole Role => PartRole.FinalPass;

    public static SemiMarkovPart? Read(UnreadSections sections, AcousticModel acoustics) =>
        sections.TakeOptional(SectionName, reader =>
        {
            SemiMarkovModel stored = ReadModel(reader, acoustics);
            Ellipsoids? mixtures =
                sections.TakeOptional(MixtureScaleName, scale => EllipsoidSection.ReadMixtureScale(scale, stored.Ellipsoids));
            return new SemiMarkovPart(mixtures is null ? stored : stored with { Ellipsoids = mixtures, MixesByFrame = true });
        });

    public SemiMarkovPart With(SegmentalPass chosen) => new(model, chosen);

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections()
    {
        yield return (SectionName, WriteModel);
        if (model.MixesByFrame)
        {
            yield return (MixtureScaleName, writer => writer.Write(model.Ellipsoids.MixtureScale));
        }
    }

    public override IEnumerable<KeyValuePair<string, string>> Describe() =>
    [
        new("bins per phone", Invariant($"{model.BinCount}")),
        new("segment ellipsoids", EllipsoidSection.DescribeCount(model.Ellipsoids, "bin")),
    ];

    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request)
    {
        if (pass == SegmentalPass.None)
        {
            return task;
        }

        // The segmental search knows only phones under an n-gram.
        bool canSearch = request is { Vocabulary.WordsArePhones: true, NGramOrder: not null, WantsMapLattices: false };
        bool prefersSearch = pass == SegmentalPass.Automatic ? !task.Hmms.Tree.HasContext : pass == SegmentalPass.Search;
        if (!(canSearch && prefersSearch))
        {
            return task with { CreateFinalPass = () => new SegmentalRescorer(model) };
        }

        var weights = new SearchWeights(
            (float)(request.LanguageWeight ?? PhoneBigram.DefaultLanguageWeight),
            (float)(request.InsertionPenalty ?? 0),
            PhoneBigram.DefaultSilencePenalty);
        return task with
        {
            CreateFinalPass = () => new SegmentalDecoder(model, task.Hmms.Phones, request.Vocabulary, weights)
            {
                GrammarExceedsBigram = request.NGramOrder > 2,
            },
        };
    }

    public override AlignmentRefiner CreateAlignmentRefiner()
    {
        var scorers = new BufferPool<SegmentScorer>(() => new SegmentScorer(model));
        return (alignment, features) =>
        {
            SegmentScorer scorer = scorers.Rent();
            Alignment refined = SegmentalAligner.Refine(alignment, scorer.BeginUtterance(features));
            scorers.Return(scorer);
            return refined;
        };
    }

    private static SemiMarkovModel ReadModel(BinaryReader reader, AcousticModel acoustics)
    {
        int binCount = reader.ReadInt32();
        LengthRange[] lengths = reader.ReadArray<LengthRange>();
        int labelCount = PhoneLabels.CountOf(acoustics.Hmms.Phones);
        Require(
            binCount is >= 1 and <= SemiMarkovModel.MaxBins
            && lengths.Length == labelCount
            && lengths.All(range => range.IsValid)
            && lengths[PhoneLabels.Silence] == LengthRange.OneFrame,
            "the segments' shapes are out of range");
        Ellipsoids ellipsoids = EllipsoidSection.Read(reader, labelCount * binCount, acoustics.Gaussians.Dimension);
        float[] weights = EllipsoidSection.ReadWeights(reader, SemiMarkovModel.WeightCountFor(labelCount));
        return new SemiMarkovModel(ellipsoids, weights, lengths);
    }

    private void WriteModel(BinaryWriter writer)
    {
        writer.Write(model.BinCount);
        writer.WriteArray<LengthRange>(model.LengthRanges);
        EllipsoidSection.Write(writer, model.Ellipsoids);
        writer.WriteArray<float>(model.Weights);
    }
}
