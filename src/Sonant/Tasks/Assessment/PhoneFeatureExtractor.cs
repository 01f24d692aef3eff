using System.Numerics.Tensors;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// Measures how well each expected phone of a reading was pronounced (Bolaños 2008, section 3.2.3). It compares the forced
/// alignment of the text with a free phone recognition, with every other phone in the same frames, and with SVMs trained on
/// learners. <see cref="PhoneFeature"/> lists the measurements. The one by <see cref="SegmentSvms"/> is added later, since their
/// input includes the likelihoods that are computed here. Not thread-safe.
/// </summary>
internal sealed class PhoneFeatureExtractor
{
    // An SVM posterior is floored at this value before its logarithm is taken.
    private const float MinPosterior = 1e-5f;

    // The most that one frame adds to the phone-loop deficit, in natural log units, so that a single very wrong phone does not
    // make the whole reading look like another text.
    private const float MaxFrameLoss = 30;

    private readonly AssessmentSetup setup;
    private readonly HmmSet hmms;
    private readonly VtlnSearch vtln;
    private readonly Trellis trellis;
    private readonly FrameScores phoneLoopScores;
    private readonly BeamSearch phoneLoopSearch;
    private readonly PhoneLikelihoodScorer phoneScorer;
    private readonly PhoneLikelihoodScorer? nativePhoneScorer;
    private readonly PhoneSvmClassifier.Evaluator? pairwiseSegmentSvm, frameSvm;

    /// <summary>Without learner models, the native Gaussians score everything and the SVM features are 0.</summary>
    public PhoneFeatureExtractor(AssessmentSetup setup, LearnerModels? learnerModels)
    {
        this.setup = setup;
        hmms = setup.Model.Hmms;
        vtln = new VtlnSearch(setup.Model.FrontEnd, hmms);
        GaussianMixtures gaussians = learnerModels?.Gaussians ?? setup.NativeGaussians;
        trellis = new Trellis(gaussians);
        phoneLoopScores = new FrameScores(gaussians);
        phoneLoopSearch = new BeamSearch(new HmmTable(hmms, true), setup.PhoneLoop, setup.Weights);
        phoneScorer = new PhoneLikelihoodScorer(hmms, gaussians);
        if (learnerModels is not null)
        {
            nativePhoneScorer = new PhoneLikelihoodScorer(hmms, setup.NativeGaussians);
            pairwiseSegmentSvm = learnerModels.PairwiseSegmentSvm?.CreateEvaluator();
            frameSvm = learnerModels.FrameSvm?.CreateEvaluator();
        }
    }

    /// <inheritdoc cref="VtlnSearch.AlignWithBestWarp"/>
    public AlignedReading? Align(Utterance utterance, Waveform audio, PhoneTranscript text) =>
        vtln.AlignWithBestWarp(utterance, audio, text, trellis);

    /// <summary>Measures every speech phone of the reading's alignment, and the reading as a whole.</summary>
    /// <param name="reading">The result of <see cref="Align"/>.</param>
    /// <param name="text">The text that the reading was aligned with.</param>
    /// <param name="distractors">Gives the known mispronunciations of a word, from its spelling.</param>
    public ReadingFeatures Extract(
        AlignedReading reading, PhoneTranscript text, Func<string, PhoneSequence[]>? distractors = null)
    {
        TimedPhone[] recognized = RecognizePhones(reading.Features);
        float[] forcedScores = phoneScorer.ScoreAlongPath(reading.Features, reading.Alignment.StateSegments(hmms.Tree));
        float[] phoneLoopRatios = PhoneLoopRatios(reading.Features, forcedScores, recognized);

        var graph = new CompetitorGraph(reading.Features.RowCount, hmms.Phones.Count);
        graph.Add(phoneLoopSearch.BuildLattice(reading.Statics.Utterance.Source));
        AddPathToGraph(graph, reading.Alignment, forcedScores, firstFrame: 0);
        Dictionary<int, int[]> mispronunciations = AddVariantsAndDistractors(graph, reading, text, distractors);
        Matrix graphPosteriors = graph.FramePosteriors();

        AlignedPhone[] aligned = reading.Alignment.Phones;
        int[] phoneIndices = [.. Enumerable.Range(0, aligned.Length).Where(i => aligned[i].Phone >= PhoneSet.FirstSpeechPhone)];
        var segments = new SegmentVectors(reading, phoneIndices);
        var phones = new PhoneFeatures[phoneIndices.Length];
        foreach ((int position, int index) in phoneIndices.Index())
        {
            float[] logLikelihoods = phoneScorer.ScoreAllPhones(reading, index);
            float[] segmentVector = segments.VectorOf(position, logLikelihoods);
            phones[position] = GaussianFeatures(reading, index, logLikelihoods, segmentVector, graphPosteriors, phoneLoopRatios);
        }

        AddPairwiseSegmentSvmFeature(reading, phones);
        AddFrameSvmFeatures(reading, phoneIndices, phones, graphPosteriors);

        int speechFrameCount = recognized.Where(phone => phone.Phone != PhoneSet.Silence).Sum(phone => phone.End - phone.Start);
        float deficit = TotalPhoneLoopDeficit(aligned, phoneLoopRatios) / Math.Max(1, speechFrameCount);
        return new ReadingFeatures(phones, mispronunciations, speechFrameCount, deficit, segments.MeanLogPause);
    }

    private static float TotalPhoneLoopDeficit(AlignedPhone[] phones, float[] phoneLoopRatios)
    {
        float DeficitOf(AlignedPhone phone) =>
            phoneLoopRatios[phone.Start..phone.End].Sum(ratio => Math.Min(-ratio, MaxFrameLoss));
        return phones.Where(phone => phone.Phone != PhoneSet.Filler).Sum(DeficitOf);
    }

    // The path and its frame scores begin at firstFrame of the reading.
    private static void AddPathToGraph(CompetitorGraph graph, Alignment path, float[] frameScores, int firstFrame)
    {
        foreach (AlignedPhone phone in path.Phones)
        {
            graph.Add(firstFrame + phone.Start, firstFrame + phone.End, phone.Phone, frameScores[phone.Start..phone.End].Sum());
        }
    }

    // Finds the likeliest other phone, and the expected phone's log-likelihood ratio against it per frame.
    private static (float Margin, int Competitor) MarginOverCompetitor(float[] logLikelihoods, AlignedPhone expected)
    {
        int competitor = Enumerable.Range(0, logLikelihoods.Length)
            .Where(phone => phone != expected.Phone && phone != PhoneSet.Filler)
            .MaxBy(phone => logLikelihoods[phone]);
        float margin = (logLikelihoods[expected.Phone] - logLikelihoods[competitor]) / (expected.End - expected.Start);
        return (margin, competitor);
    }

    private TimedPhone[] RecognizePhones(Matrix features)
    {
        phoneLoopSearch.Begin(phoneLoopScores, setup.Limits);
        phoneLoopSearch.Advance(features.View);
        return [.. phoneLoopSearch.BestPath().Words.SelectMany(word => word.Phones)];
    }

    // Returns each frame's score on the forced path minus its score on the recognised path, or 0 past the end of that path.
    private float[] PhoneLoopRatios(Matrix features, float[] forcedScores, TimedPhone[] recognized)
    {
        float[] recognizedScores = phoneScorer.ScoreAlongPath(features, recognized.SelectMany(phone => phone.StateSegments));
        int end = recognized.Length > 0 ? recognized[^1].End : 0;
        var ratios = new float[features.RowCount];
        TensorPrimitives.Subtract(forcedScores.AsSpan(0, end), recognizedScores.AsSpan(0, end), ratios);
        return ratios;
    }

    // Aligns each pronunciation and each distractor of a word within the word's frames, and adds those paths to the graph.
    // Returns, by word index, the phones of the best distractor wherever it beats all the pronunciations.
    private Dictionary<int, int[]> AddVariantsAndDistractors(
        CompetitorGraph graph, AlignedReading reading, PhoneTranscript text, Func<string, PhoneSequence[]>? distractors)
    {
        Dictionary<int, int[]> mispronunciations = [];
        IEnumerable<AlignedPhone> phonesInWords = reading.Alignment.Phones.Where(phone => phone.Word >= 0);
        foreach (IGrouping<int, AlignedPhone> wordPhones in phonesInWords.GroupBy(phone => phone.Word))
        {
            PronouncedWord word = text.Words[wordPhones.Key];
            PhoneSequence[] variants = [.. word.Pronunciations, .. distractors?.Invoke(word.Text) ?? []];
            if (variants.Length <= 1)
            {
                continue;
            }

            int start = wordPhones.First().Start;
            int frameCount = wordPhones.Last().End - start;
            var wordFeatures =
                new Matrix(frameCount, reading.Features.ColumnCount, reading.Features.RowRange(start, frameCount).ToArray());
            var logLikelihoods = new double[variants.Length];
            for (int i = 0; i < variants.Length; i++)
            {
                logLikelihoods[i] = AddVariantToGraph(graph, word with { Pronunciations = [variants[i]] }, wordFeatures, start);
            }

            int best = Enumerable.Range(0, variants.Length).MaxBy(i => logLikelihoods[i]);
            if (best >= word.Pronunciations.Length)
            {
                mispronunciations[wordPhones.Key] = variants[best].Phones;
            }
        }

        return mispronunciations;
    }

    // Aligns a word so that it fills the frames, and returns the path's log-likelihood, or −∞ if there is no such path.
    private double AddVariantToGraph(CompetitorGraph graph, PronouncedWord variant, Matrix wordFeatures, int firstFrame)
    {
        var transcript = new PhoneTranscript([variant]) { FixedEndFrames = [wordFeatures.RowCount] };
        if (trellis.Align(new StateGraph(transcript, hmms), wordFeatures.View, float.MaxValue) is not { } path)
        {
            return double.NegativeInfinity;
        }

        float[] frameScores = phoneScorer.ScoreAlongPath(wordFeatures, path.StateSegments(hmms.Tree));
        AddPathToGraph(graph, path, frameScores, firstFrame);
        return frameScores.Sum();
    }

    private PhoneFeatures GaussianFeatures(
        AlignedReading reading,
        int index,
        float[] logLikelihoods,
        float[] segmentVector,
        Matrix graphPosteriors,
        float[] phoneLoopRatios)
    {
        AlignedPhone phone = reading.Alignment.Phones[index];
        int frameCount = phone.End - phone.Start;
        float[] nativeLogLikelihoods = nativePhoneScorer?.ScoreAllPhones(reading, index) ?? logLikelihoods;
        float logLikelihood = logLikelihoods[phone.Phone];
        float[] allButFiller = [.. logLikelihoods.Where((_, candidate) => candidate != PhoneSet.Filler)];
        (float margin, int competitor) = MarginOverCompetitor(logLikelihoods, phone);

        return new PhoneFeatures(phone, new float[ReadingFeatures.PhoneFeatureCount], competitor, segmentVector)
        {
            [PhoneFeature.Gop] = (logLikelihood - allButFiller.Aggregate(LogDomain.Add)) / frameCount,
            [PhoneFeature.GraphPosterior] =
                Enumerable.Range(phone.Start, frameCount).Average(frame => graphPosteriors[frame, phone.Phone]),
            [PhoneFeature.Margin] = margin,
            [PhoneFeature.LogRank] = MathF.Log(allButFiller.Count(score => score >= logLikelihood)),
            [PhoneFeature.PhoneLoopRatio] = phoneLoopRatios[phone.Start..phone.End].Average(),
            [PhoneFeature.LogLikelihood] = logLikelihood / frameCount,
            [PhoneFeature.NativeMargin] = MarginOverCompetitor(nativeLogLikelihoods, phone).Margin,
            [PhoneFeature.NativeLearnerRatio] = (nativeLogLikelihoods[phone.Phone] - logLikelihood) / frameCount,
            [PhoneFeature.LogDuration] = MathF.Log(frameCount),
        };
    }

    // A phone that an SVM classifier has no class for gets a feature of 0.
    private static float LogPosterior(float? posterior) => posterior is { } value ? MathF.Log(Math.Max(value, MinPosterior)) : 0;

    private void AddPairwiseSegmentSvmFeature(AlignedReading reading, PhoneFeatures[] phones)
    {
        if (pairwiseSegmentSvm is null)
        {
            return;
        }

        int length = SegmentVectors.LengthThroughDuration(reading.Features.ColumnCount);
        pairwiseSegmentSvm.Load(Matrix.FromRows(phones.Select(phone => phone.SegmentVector[..length]), length));
        foreach ((int row, PhoneFeatures phone) in phones.Index())
        {
            phone[PhoneFeature.SegmentSvm] = LogPosterior(pairwiseSegmentSvm.Posterior(row, phone.Aligned.Phone));
        }
    }

    private void AddFrameSvmFeatures(AlignedReading reading, int[] phoneIndices, PhoneFeatures[] phones, Matrix graphPosteriors)
    {
        if (frameSvm is null)
        {
            return;
        }

        (int Frame, int Label)[][] framesOfPhone =
            [.. phoneIndices.Select(index => LearnerModels.FrameLabelsOf(reading.Alignment, index).ToArray())];
        IEnumerable<float[]> vectors =
            framesOfPhone.SelectMany(frames => frames).Select(labelled => reading.Features[labelled.Frame].ToArray());
        frameSvm.Load(Matrix.FromRows(vectors, reading.Features.ColumnCount));

        int row = 0;
        foreach ((PhoneFeatures phone, (int Frame, int Label)[] frames) in phones.Zip(framesOfPhone))
        {
            foreach ((int frame, int label) in frames)
            {
                // The other parts of the expected phone do not compete with this part.
                bool IsOtherPhone(int other) => LearnerModels.PhoneOfFrameLabel(other) != phone.Aligned.Phone;
                bool IsOtherPhoneInGraph(int other) =>
                    IsOtherPhone(other) && graphPosteriors[frame, LearnerModels.PhoneOfFrameLabel(other)] > 0;

                float? amongGraphPhones = frameSvm.Posterior(row, label, IsOtherPhoneInGraph);
                float? amongAllPhones = frameSvm.Posterior(row, label, IsOtherPhone);
                phone[PhoneFeature.FrameSvmCompetitors] += (amongGraphPhones ?? 0) / frames.Length;
                phone[PhoneFeature.FrameSvmAllPhones] += LogPosterior(amongAllPhones) / frames.Length;
                row++;
            }
        }
    }
}
