using System.Numerics.Tensors;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>A model, and the search with which it recognises phones.</summary>
internal sealed record AssessmentSetup(AcousticModel Model, SearchVocabulary PhoneLoop, SearchWeights Weights, SearchBeams Limits)
{
    /// <summary>Those that need no speaker's transform.</summary>
    public GaussianMixtures NativeGaussians => Model.SpeakerIndependentGaussians ?? Model.Gaussians;
}

/// <summary>Gathers the <see cref="ReadingFeatures"/> of readings. Not thread-safe.</summary>
internal sealed class PhoneFeatureExtractor
{
    private const float MinPosterior = 1e-5f;

    // Of one frame, so that a single phone that is very wrong does not condemn the whole reading.
    private const float MaxFrameLoss = 30;

    private readonly AssessmentSetup setup;
    private readonly HmmSet hmms;
    private readonly VtlnSearch vtln;
    private readonly Trellis trellis;
    private readonly FrameScores scores;
    private readonly BeamSearch phoneLoopSearch;
    private readonly PhoneLikelihoodScorer phoneScorer;
    private readonly PhoneLikelihoodScorer? nativePhoneScorer;
    private readonly PhoneSvmClassifier.Evaluator? segmentSvm, frameSvm;

    public PhoneFeatureExtractor(AssessmentSetup setup, LearnerModels? learnerModels)
    {
        (this.setup, hmms) = (setup, setup.Model.Hmms);
        vtln = new VtlnSearch(setup.Model.FrontEnd, hmms);
        GaussianMixtures gaussians = learnerModels?.Gaussians ?? setup.NativeGaussians;
        (trellis, scores, phoneScorer) = (new Trellis(gaussians), new FrameScores(gaussians), new PhoneLikelihoodScorer(hmms, gaussians));
        phoneLoopSearch = new BeamSearch(new HmmTable(hmms, true), setup.PhoneLoop, setup.Weights);
        nativePhoneScorer = learnerModels is null ? null : new PhoneLikelihoodScorer(hmms, setup.NativeGaussians);
        (segmentSvm, frameSvm) = (learnerModels?.SegmentSvm?.CreateEvaluator(), learnerModels?.FrameSvm?.CreateEvaluator());
    }

    /// <inheritdoc cref="VtlnSearch.AlignWithBestWarp"/>
    public AlignedReading? Align(Utterance utterance, Waveform audio, PhoneTranscript text) =>
        vtln.AlignWithBestWarp(utterance, audio, text, trellis);

    /// <param name="reading">The reading.</param>
    /// <param name="text">Its words.</param>
    /// <param name="distractors">Gives a word's known mispronunciations.</param>
    public ReadingFeatures Extract(AlignedReading reading, PhoneTranscript text, Func<string, PhoneSequence[]>? distractors = null)
    {
        phoneLoopSearch.Begin(scores, setup.Limits);
        phoneLoopSearch.Advance(reading.Features.View);
        TimedPhone[] heard = [.. phoneLoopSearch.BestPath().Words.SelectMany(word => word.Phones)];
        float[] forced = phoneScorer.ScoreAlongPath(reading.Features, reading.Alignment.StateSegments(hmms.Tree));
        float[] lead = phoneScorer.ScoreAlongPath(reading.Features, heard.SelectMany(phone => phone.StateSegments));
        int end = heard.Length > 0 ? heard[^1].End : 0;
        TensorPrimitives.Subtract(forced.AsSpan(0, end), lead.AsSpan(0, end), lead);

        var graph = new CompetitorGraph(reading.Features.RowCount, hmms.Phones.Count);
        graph.Add(phoneLoopSearch.BuildLattice(reading.Statics.Utterance.Source));
        AddPathToGraph(graph, reading.Alignment, forced, 0);
        Dictionary<int, int[]> mistakes = AddVariantsAndDistractors(graph, reading, text, distractors);
        Matrix posteriors = graph.FramePosteriors();

        AlignedPhone[] aligned = reading.Alignment.Phones;
        int[] places = [.. Enumerable.Range(0, aligned.Length).Where(index => aligned[index].Phone >= PhoneSet.FirstSpeechPhone)];
        PhoneFeatures[] phones = [.. places.Select(index => GaussianFeatures(reading, index, posteriors, lead))];
        AddSvmFeatures(reading, places, phones, posteriors);
        int spoken = heard.Where(phone => phone.Phone != PhoneSet.Silence).Sum(phone => phone.End - phone.Start);
        float shortfall = aligned.Where(phone => phone.Phone != PhoneSet.Filler)
            .Sum(phone => lead[phone.Start..phone.End].Sum(each => Math.Min(-each, MaxFrameLoss)));
        return new ReadingFeatures(phones, mistakes, spoken, shortfall / Math.Max(1, spoken), MeanLogPause(phones));
    }

    private static float MeanLogPause(PhoneFeatures[] phones) =>
        phones.Zip(phones.Skip(1), (one, next) => MathF.Log(1 + next.Aligned.Start - one.Aligned.End)).Sum()
        / Math.Max(1, phones.Length);

    private static void AddPathToGraph(CompetitorGraph graph, Alignment path, float[] scores, int firstFrame)
    {
        foreach (AlignedPhone phone in path.Phones)
        {
            graph.Add(firstFrame + phone.Start, firstFrame + phone.End, phone.Phone, scores[phone.Start..phone.End].Sum());
        }
    }

    private static (float Margin, int Rival) MarginOverCompetitor(float[] logLikelihoods, AlignedPhone phone)
    {
        int rival = Enumerable.Range(0, logLikelihoods.Length).Where(other => other != phone.Phone && other != PhoneSet.Filler)
            .MaxBy(other => logLikelihoods[other]);
        return ((logLikelihoods[phone.Phone] - logLikelihoods[rival]) / (phone.End - phone.Start), rival);
    }

    // Each word's pronunciations and distractors, aligned alone within its frames. Returns the distractors that beat them.
    private Dictionary<int, int[]> AddVariantsAndDistractors(
        CompetitorGraph graph, AlignedReading reading, PhoneTranscript text, Func<string, PhoneSequence[]>? distractors)
    {
        Dictionary<int, int[]> mistakes = [];
        foreach (IGrouping<int, AlignedPhone> found in reading.Alignment.Phones.Where(phone => phone.Word >= 0)
            .GroupBy(phone => phone.Word))
        {
            (PronouncedWord word, int start, int end) = (text.Words[found.Key], found.First().Start, found.Last().End);
            PhoneSequence[] ways = [.. word.Pronunciations, .. distractors?.Invoke(word.Text) ?? []];
            var features =
                new Matrix(end - start, reading.Features.ColumnCount, reading.Features.RowRange(start, end - start).ToArray());
            double Score(PhoneSequence way)
            {
                var alone = new PhoneTranscript([word with { Pronunciations = [way] }]) { FixedEndFrames = [features.RowCount] };
                if (trellis.Align(new StateGraph(alone, hmms), features.View, float.MaxValue) is not { } path)
                {
                    return double.NegativeInfinity;
                }

                float[] along = phoneScorer.ScoreAlongPath(features, path.StateSegments(hmms.Tree));
                AddPathToGraph(graph, path, along, start);
                return along.Sum();
            }

            if (ways.Length > 1
                && Enumerable.Range(0, ways.Length).MaxBy(i => Score(ways[i])) is var best && best >= word.Pronunciations.Length)
            {
                mistakes[found.Key] = ways[best].Phones;
            }
        }

        return mistakes;
    }

    private PhoneFeatures GaussianFeatures(AlignedReading reading, int index, Matrix posteriors, float[] phoneLoopRatios)
    {
        (AlignedPhone phone, float[] rivals, var clues) =
            (reading.Alignment.Phones[index], phoneScorer.ScoreAllPhones(reading, index), new float[ReadingFeatures.PhoneFeatureCount]);
        (float own, int length) = (rivals[phone.Phone], phone.End - phone.Start);
        float[] others = [.. rivals.Where((_, other) => other != PhoneSet.Filler)];
        float[] native = nativePhoneScorer?.ScoreAllPhones(reading, index) ?? rivals;
        clues[(int)PhoneFeature.Gop] = (own - others.Aggregate(LogDomain.Add)) / length;
        clues[(int)PhoneFeature.GraphPosterior] = Enumerable.Range(phone.Start, length).Average(frame => posteriors[frame, phone.Phone]);
        (clues[(int)PhoneFeature.Margin], int rival) = MarginOverCompetitor(rivals, phone);
        clues[(int)PhoneFeature.LogRank] = MathF.Log(others.Count(score => score >= own));
        clues[(int)PhoneFeature.PhoneLoopRatio] = phoneLoopRatios[phone.Start..phone.End].Average();
        clues[(int)PhoneFeature.LogLikelihood] = own / length;
        clues[(int)PhoneFeature.NativeMargin] = MarginOverCompetitor(native, phone).Margin;
        clues[(int)PhoneFeature.NativeLearnerRatio] = (native[phone.Phone] - own) / length;
        clues[(int)PhoneFeature.LogDuration] = MathF.Log(length);
        return new PhoneFeatures(phone, clues, rival);
    }

    // A phone that the machines do not know keeps clues of 0.
    private void AddSvmFeatures(AlignedReading reading, int[] phoneIndices, PhoneFeatures[] phones, Matrix posteriors)
    {
        static float Log(float? posterior) => MathF.Log(Math.Max(posterior ?? 1, MinPosterior));
        (Matrix features, int row) = (reading.Features, 0);
        (int Frame, int Kind)[][] kinds = [.. phoneIndices.Select(index => LearnerModels.FrameLabelsOf(reading.Alignment, index).ToArray())];
        segmentSvm?.Load(
            Matrix.FromRows(phoneIndices.Select(index => LearnerModels.SegmentVector(reading, index)), LearnerModels.SegmentDimension(features.ColumnCount)));
        frameSvm?.Load(
            Matrix.FromRows(kinds.SelectMany(each => each).Select(each => features[each.Frame].ToArray()), features.ColumnCount));
        foreach ((int index, PhoneFeatures phone) in phones.Index())
        {
            phone.Values[(int)PhoneFeature.SegmentSvm] = Log(segmentSvm?.Posterior(index, phone.Aligned.Phone));
            foreach ((int frame, int kind) in frameSvm is null ? [] : kinds[index])
            {
                // The other parts of the same phone are no rivals.
                bool IsRival(int other) => other / LearnerModels.PartsPerPhone != phone.Aligned.Phone;
                float? amongSome =
                    frameSvm!.Posterior(row, kind, other => IsRival(other) && posteriors[frame, other / LearnerModels.PartsPerPhone] > 0);
                phone.Values[(int)PhoneFeature.FrameSvmCompetitors] += (amongSome ?? 0) / kinds[index].Length;
                phone.Values[(int)PhoneFeature.FrameSvmAllPhones] += Log(frameSvm.Posterior(row++, kind, IsRival)) / kinds[index].Length;
            }
        }
    }
}
